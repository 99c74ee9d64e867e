% Lists. Each procedure reads a stream only as far as it must.

declare % List.is IsList
fun {IsList Xs} case Xs of _|Xr then {IsList Xr} else Xs==nil end end

declare % List.make MakeList
fun {MakeList N} if N>0 then _|{MakeList N-1} else nil end end

declare % List.withTail
fun {WithTail N Tail} if N>0 then _|{WithTail N-1 Tail} elseif N==0 then Tail end end

declare % List.number
fun {Numbers From To Step}
   if if Step>0 then From=<To else From>=To end then From|{Numbers From+Step To Step} else nil end
end

declare % List.length Length
fun {Length Xs}
   fun {Count Xs N} case Xs of _|Xr then {Count Xr N+1} [] nil then N end end
in
   {Count Xs 0}
end

declare % List.append Append
fun {Append Xs Ys} case Xs of X|Xr then X|{Append Xr Ys} [] nil then Ys end end

declare % List.reverse Reverse
local
   fun {ReverseOnto Xs Ys} case Xs of nil then Ys [] X|Xr then {ReverseOnto Xr X|Ys} end end
in
   fun {Reverse Xs} {ReverseOnto Xs nil} end
end

declare % `List.outOfRange`
proc {OutOfRange Expected} raise failure(debug:needs(Expected)) end end

declare % List.nth Nth
fun {Nth Xs N}
   case Xs of X|Xr then if N==1 then X elseif N>1 then {Nth Xr N-1} end
   elseif N>0 then {`List.outOfRange` 'a position that the list has'} _
   end
end

declare % List.last
fun {Last Xs} case Xs of X|Xr then case Xr of nil then X else {Last Xr} end end end

declare % List.member Member
fun {Member X Ys} case Ys of Y|Yr then X==Y orelse {Member X Yr} [] nil then false end end

declare % List.subtract
fun {Subtract Xs Y}
   case Xs of nil then nil [] X|Xr then if X==Y then Xr else X|{Subtract Xr Y} end end
end

declare % List.isPrefix
fun {IsPrefix Xs Ys}
   case Xs of nil then true
   [] X|Xr then case Ys of nil then false [] Y|Yr then X==Y andthen {IsPrefix Xr Yr} end
   end
end

declare % List.sub
fun {Sub Xs Ys}
   case Xs of nil then true
   [] X|Xr then case Ys of nil then false [] Y|Yr then {Sub if X==Y then Xr else Xs end Yr} end
   end
end

declare % List.take
fun {Take Xs N}
   if N>0 then case Xs of nil then nil [] X|Xr then X|{Take Xr N-1} end
   else {List.drop nil N} end
end

declare % List.drop
fun {Drop Xs N}
   if N>0 then case Xs of nil then nil [] _|Xr then {Drop Xr N-1} end
   elseif N==0 then Xs
   else {`List.outOfRange` 'a count that is not negative'} _ end
end

declare % List.takeDrop
proc {TakeDrop Xs N ?Ys ?Zs} Ys={List.take Xs N} Zs={List.drop Xs N} end

declare % List.flatten Flatten
fun {Flatten Xs}
   fun {Onto X Tail} if {IsList X} then {Each X Tail} else X|Tail end end
   proc {Each Xs Tail ?Ys}
      case Xs of nil then Ys=Tail [] X|Xr then Rest in Ys={Onto X Rest} {Each Xr Tail Rest} end
   end
in
   case Xs of _|Xr then if {IsList Xr} then {Each Xs nil} else Xs end else Xs end
end

declare % List.map Map
fun {Map Xs F} case Xs of X|Xr then {F X}|{Map Xr F} [] nil then nil end end

declare % List.zip
fun {Zip Xs Ys F}
   case Xs#Ys of nil#nil then nil [] (X|Xr)#(Y|Yr) then {F X Y}|{Zip Xr Yr F} end
end

declare % List.filter Filter
fun {Filter Xs P}
   case Xs of X|Xr then if {P X} then X|{Filter Xr P} else {Filter Xr P} end [] nil then nil end
end

declare % List.partition
proc {Partition Xs P ?Ys ?Zs}
   case Xs of nil then Ys=nil Zs=nil
   [] X|Xr then if {P X} then Ys=X|{Partition Xr P $ Zs} else Zs=X|{Partition Xr P Ys $} end
   end
end

declare % List.takeWhile
fun {TakeWhile Xs P}
   case Xs of nil then nil [] X|Xr then if {P X} then X|{TakeWhile Xr P} else nil end end
end

declare % List.dropWhile
fun {DropWhile Xs P}
   case Xs of nil then nil [] X|Xr then if {P X} then {DropWhile Xr P} else Xs end end
end

declare % List.takeDropWhile
proc {TakeDropWhile Xs P ?Ys ?Zs}
   case Xs of nil then Ys=nil Zs=nil
   [] X|Xr then if {P X} then Ys=X|{TakeDropWhile Xr P $ Zs} else Ys=nil Zs=Xs end
   end
end

declare % List.foldL FoldL
fun {FoldL Xs F Z} case Xs of X|Xr then {FoldL Xr F {F Z X}} [] nil then Z end end

declare % List.foldR FoldR
fun {FoldR Xs F Z} {FoldL {Reverse Xs} fun {$ Y X} {F X Y} end Z} end

declare % List.forAll ForAll
proc {ForAll Xs P} case Xs of X|Xr then {P X} {ForAll Xr P} [] nil then skip end end

declare % List.all All
fun {All Xs P} case Xs of X|Xr then {P X} andthen {All Xr P} [] nil then true end end

declare % List.some Some
fun {Some Xs P} case Xs of X|Xr then {P X} orelse {Some Xr P} [] nil then false end end

declare % List.merge Merge
fun {Merge Xs Ys P}
   case Xs of nil then Ys
   [] X|Xr then
      case Ys of nil then Xs
      [] Y|Yr then if {P X Y} then X|{Merge Xr Ys P} else Y|{Merge Xs Yr P} end
      end
   end
end

declare % List.sort Sort
local
   % Sorts the first N elements, at least one, and gives the rest.
   fun {SortFirst N Xs P ?Rest}
      if N==1 then Rest=Xs.2 [Xs.1]
      else Middle Front={SortFirst N div 2 Xs P Middle} in
         {Merge Front {SortFirst N-N div 2 Middle P Rest} P}
      end
   end
in
   fun {Sort Xs P} case Xs of nil then nil else {SortFirst {Length Xs} Xs P _} end end
end
