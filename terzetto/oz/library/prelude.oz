% The part of the library that is written in Oz, so that it waits for unbound tails, forces lazy
% lists and burns fuel like any program. What stands before `in` is reached only through a module.

declare
local
   fun {ReverseOnto Xs Ys}
      case Xs of nil then Ys [] X|Xr then {ReverseOnto Xr X|Ys} end
   end

   fun {Take Xs N}
      if N>0 then case Xs of nil then nil [] X|Xr then X|{Take Xr N-1} end else nil end
   end

   fun {Drop Xs N}
      if N>0 then case Xs of nil then nil [] _|Xr then {Drop Xr N-1} end else Xs end
   end

   proc {TakeDrop Xs N ?Ys ?Zs}
      Ys={Take Xs N} Zs={Drop Xs N}
   end

   fun {TakeWhile Xs P}
      case Xs of nil then nil [] X|Xr then if {P X} then X|{TakeWhile Xr P} else nil end end
   end

   fun {DropWhile Xs P}
      case Xs of nil then nil [] X|Xr then if {P X} then {DropWhile Xr P} else Xs end end
   end

   proc {TakeDropWhile Xs P ?Ys ?Zs}
      case Xs of X|Xr andthen {P X} then Ys=X|{TakeDropWhile Xr P $ Zs} else Ys=nil Zs=Xs end
   end

   proc {Partition Xs P ?Ys ?Zs}
      case Xs of nil then Ys=nil Zs=nil
      [] X|Xr then
         if {P X} then Ys=X|{Partition Xr P $ Zs} else Zs=X|{Partition Xr P Ys $} end
      end
   end

   fun {Last Xs}
      case Xs of X|Xr then case Xr of nil then X else {Last Xr} end end
   end

   fun {Numbers From To Step}
      if if Step>0 then From=<To else From>=To end then From|{Numbers From+Step To Step}
      else nil end
   end

   fun {Zip Xs Ys F}
      case Xs#Ys of nil#nil then nil [] (X|Xr)#(Y|Yr) then {F X Y}|{Zip Xr Yr F} end
   end

   fun {Subtract Xs Y}
      case Xs of nil then nil [] X|Xr then if X==Y then Xr else X|{Subtract Xr Y} end end
   end

   fun {IsPrefix Xs Ys}
      case Xs of nil then true
      [] X|Xr then case Ys of nil then false [] Y|Yr then X==Y andthen {IsPrefix Xr Yr} end
      end
   end

   fun {Sub Xs Ys}
      case Xs of nil then true
      [] X|Xr then
         case Ys of nil then false [] Y|Yr then {Sub if X==Y then Xr else Xs end Yr} end
      end
   end

   fun {Tails Xs}
      case Xs of _|Xr then Xs|{Tails Xr} [] nil then nil end
   end

   % Sorts the first N elements, at least one, and gives the rest.
   fun {SortFirst N Xs P ?Rest}
      if N==1 then Rest=Xs.2 [Xs.1]
      else Middle Front={SortFirst N div 2 Xs P Middle} in
         {Merge Front {SortFirst N-N div 2 Middle P Rest} P}
      end
   end

   % Higher-order procedures whose argument also gets the position, or the feature.

   fun {Numbered Xs I}
      case Xs of nil then nil [] X|Xr then I#X|{Numbered Xr I+1} end
   end

   proc {ForAllInd Xs P}
      {FoldLInd Xs fun {$ I Z X} {P I X} Z end unit _}
   end

   fun {FoldLInd Xs F Z}
      {FoldL Xs fun {$ I#Y X} (I+1)#{F I Y X} end 1#Z}.2
   end

   fun {FoldRInd Xs F Z}
      {FoldR {Numbered Xs 1} fun {$ I#X Y} {F I X Y} end Z}
   end

   fun {MapInd Xs F}
      fun {From I Xs} case Xs of nil then nil [] X|Xr then {F I X}|{From I+1 Xr} end end
   in
      {From 1 Xs}
   end

   fun {FilterInd Xs P}
      {Map {Filter {Numbered Xs 1} fun {$ I#X} {P I X} end} fun {$ _#X} X end}
   end

   fun {AllInd Xs P} {All {Numbered Xs 1} fun {$ I#X} {P I X} end} end
   fun {SomeInd Xs P} {Some {Numbered Xs 1} fun {$ I#X} {P I X} end} end

   fun {Pairs R} {Record.toListInd R} end

   fun {RecordMapInd R F}
      {List.toRecord {Label R} {Map {Pairs R} fun {$ I#X} I#{F I X} end}}
   end

   fun {RecordFilterInd R P}
      {List.toRecord {Label R} {Filter {Pairs R} fun {$ I#X} {P I X} end}}
   end

   fun {RecordZip R S F}
      {RecordMapInd {RecordFilterInd R fun {$ I _} {HasFeature S I} end} fun {$ I X} {F X S.I} end}
   end

   proc {Token Xs Separator ?Before ?After}
      After={Drop {TakeDropWhile Xs fun {$ X} X\=Separator end Before} 1}
   end

   fun {Tokens Xs Separator}
      case Xs of nil then nil else After in {Token Xs Separator $ After}|{Tokens After Separator} end
   end
in
   fun {IsList Xs}
      case Xs of _|Xr then {IsList Xr} else Xs==nil end
   end

   fun {IsString Xs}
      case Xs of X|Xr then {IsChar X} andthen {IsString Xr} else Xs==nil end
   end

   fun {MakeList N}
      if N>0 then _|{MakeList N-1} else nil end
   end

   fun {Length Xs}
      fun {Count Xs N} case Xs of _|Xr then {Count Xr N+1} [] nil then N end end
   in
      {Count Xs 0}
   end

   fun {Append Xs Ys}
      case Xs of X|Xr then X|{Append Xr Ys} [] nil then Ys end
   end

   fun {Reverse Xs} {ReverseOnto Xs nil} end

   fun {Nth Xs N}
      case Xs of X|Xr then if N==1 then X elseif N>1 then {Nth Xr N-1} end end
   end

   fun {Member X Ys}
      case Ys of Y|Yr then X==Y orelse {Member X Yr} [] nil then false end
   end

   fun {Map Xs F}
      case Xs of X|Xr then {F X}|{Map Xr F} [] nil then nil end
   end

   fun {Filter Xs P}
      case Xs of X|Xr then if {P X} then X|{Filter Xr P} else {Filter Xr P} end [] nil then nil end
   end

   fun {FoldL Xs F Z}
      case Xs of X|Xr then {FoldL Xr F {F Z X}} [] nil then Z end
   end

   fun {FoldR Xs F Z}
      {FoldL {Reverse Xs} fun {$ Y X} {F X Y} end Z}
   end

   proc {ForAll Xs P}
      case Xs of X|Xr then {P X} {ForAll Xr P} [] nil then skip end
   end

   proc {ForAllTail Xs P} {ForAll {Tails Xs} P} end
   fun {FoldLTail Xs F Z} {FoldL {Tails Xs} F Z} end
   fun {FoldRTail Xs F Z} {FoldR {Tails Xs} F Z} end
   fun {AllTail Xs P} {All {Tails Xs} P} end

   fun {All Xs P}
      case Xs of X|Xr then {P X} andthen {All Xr P} [] nil then true end
   end

   fun {Some Xs P}
      case Xs of X|Xr then {P X} orelse {Some Xr P} [] nil then false end
   end

   fun {Flatten Xs}
      proc {Onto Xs Tail ?Ys}
         case Xs of nil then Ys=Tail
         [] X|Xr then Rest in {Onto X Rest Ys} {Onto Xr Tail Rest}
         else Ys=Xs|Tail end
      end
   in
      case Xs of _|_ then {Onto Xs nil} else Xs end
   end

   fun {Merge Xs Ys P}
      case Xs of nil then Ys
      [] X|Xr then
         case Ys of nil then Xs
         [] Y|Yr then if {P X Y} then X|{Merge Xr Ys P} else Y|{Merge Xs Yr P} end
         end
      end
   end

   fun {Sort Xs P}
      case Xs of nil then nil else {SortFirst {Length Xs} Xs P _} end
   end

   proc {For From To Step P}
      for I in From..To;Step do {P I} end
   end

   fun {ForThread From To Step F Z}
      {FoldL {Numbers From To Step} F Z}
   end

   % The members that modules have besides their built-in ones.
   Modules=
   modules('List':
              members(all:All allInd:AllInd allTail:AllTail append:Append drop:Drop
                      dropWhile:DropWhile filter:Filter
                      filterInd:FilterInd flatten:Flatten foldL:FoldL foldLInd:FoldLInd
                      foldLTail:FoldLTail foldR:FoldR foldRInd:FoldRInd foldRTail:FoldRTail
                      forAll:ForAll forAllInd:ForAllInd forAllTail:ForAllTail is:IsList
                      isPrefix:IsPrefix last:Last length:Length make:MakeList map:Map
                      mapInd:MapInd member:Member merge:Merge nth:Nth number:Numbers
                      partition:Partition reverse:Reverse some:Some someInd:SomeInd sort:Sort sub:Sub
                      subtract:Subtract take:Take takeDrop:TakeDrop takeDropWhile:TakeDropWhile
                      takeWhile:TakeWhile zip:Zip)
           'Record':
              members(all:fun {$ R P} {All {Record.toList R} P} end
                      filter:fun {$ R P} {RecordFilterInd R fun {$ _ X} {P X} end} end
                      filterInd:RecordFilterInd
                      foldL:fun {$ R F Z} {FoldL {Record.toList R} F Z} end
                      foldLInd:fun {$ R F Z} {FoldL {Pairs R} fun {$ Y I#X} {F I Y X} end Z} end
                      foldR:fun {$ R F Z} {FoldR {Record.toList R} F Z} end
                      foldRInd:fun {$ R F Z} {FoldR {Pairs R} fun {$ I#X Y} {F I X Y} end Z} end
                      forAll:proc {$ R P} {ForAll {Record.toList R} P} end
                      forAllInd:proc {$ R P} for I#X in {Pairs R} do {P I X} end end
                      map:fun {$ R F} {RecordMapInd R fun {$ _ X} {F X} end} end
                      mapInd:RecordMapInd
                      some:fun {$ R P} {Some {Record.toList R} P} end
                      zip:RecordZip)
           'String':members(is:IsString token:Token tokens:Tokens)
           'Loop':members('for':For forThread:ForThread))
end
