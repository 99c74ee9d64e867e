% List procedures whose argument gets the position too (Ind), or the tail for the element (Tail).

declare % List.foldLTailInd
fun {FoldLTailInd Xs F Z}
   fun {From I Xs Z} case Xs of _|Xr then {From I+1 Xr {F I Z Xs}} [] nil then Z end end
in
   {From 1 Xs Z}
end

declare % List.foldRTailInd
fun {FoldRTailInd Xs F Z}
   Backwards={List.foldLTailInd Xs fun {$ I Seen Tail} I#Tail|Seen end nil}
in
   {FoldL Backwards fun {$ Y I#Tail} {F I Tail Y} end Z}
end

declare % List.forAllTailInd
proc {ForAllTailInd Xs P} {List.foldLTailInd Xs fun {$ I Z Tail} {P I Tail} Z end unit _} end

declare % List.allTailInd
fun {AllTailInd Xs P}
   fun {From I Xs} case Xs of _|Xr then {P I Xs} andthen {From I+1 Xr} [] nil then true end end
in
   {From 1 Xs}
end

declare % List.foldLTail FoldLTail
fun {FoldLTail Xs F Z} {List.foldLTailInd Xs fun {$ _ Y Tail} {F Y Tail} end Z} end

declare % List.foldRTail FoldRTail
fun {FoldRTail Xs F Z} {List.foldRTailInd Xs fun {$ _ Tail Y} {F Tail Y} end Z} end

declare % List.forAllTail ForAllTail
proc {ForAllTail Xs P} {List.forAllTailInd Xs proc {$ _ Tail} {P Tail} end} end

declare % List.allTail AllTail
fun {AllTail Xs P} {List.allTailInd Xs fun {$ _ Tail} {P Tail} end} end

declare % List.foldLInd
fun {FoldLInd Xs F Z} {List.foldLTailInd Xs fun {$ I Y X|_} {F I Y X} end Z} end

declare % List.foldRInd
fun {FoldRInd Xs F Z} {List.foldRTailInd Xs fun {$ I X|_ Y} {F I X Y} end Z} end

declare % List.forAllInd
proc {ForAllInd Xs P} {List.forAllTailInd Xs proc {$ I X|_} {P I X} end} end

declare % List.allInd
fun {AllInd Xs P} {List.allTailInd Xs fun {$ I X|_} {P I X} end} end

declare % List.someInd
fun {SomeInd Xs P} {Not {List.allTailInd Xs fun {$ I X|_} {Not {P I X}} end}} end

declare % List.mapInd
fun {MapInd Xs F}
   fun {From I Xs} case Xs of nil then nil [] X|Xr then {F I X}|{From I+1 Xr} end end
in
   {From 1 Xs}
end

declare % List.partitionInd
proc {PartitionInd Xs P ?Ys ?Zs}
   proc {From I Xs ?Ys ?Zs}
      case Xs of nil then Ys=nil Zs=nil
      [] X|Xr then if {P I X} then Ys=X|{From I+1 Xr $ Zs} else Zs=X|{From I+1 Xr Ys $} end
      end
   end
in
   {From 1 Xs Ys Zs}
end

declare % List.filterInd
fun {FilterInd Xs P} {List.partitionInd Xs P $ _} end

declare % List.takeDropWhileInd
proc {TakeDropWhileInd Xs P ?Ys ?Zs}
   proc {From I Xs ?Ys}
      case Xs of nil then Ys=nil Zs=nil
      [] X|Xr then if {P I X} then Ys=X|{From I+1 Xr} else Ys=nil Zs=Xs end
      end
   end
in
   {From 1 Xs Ys}
end

declare % List.takeWhileInd
fun {TakeWhileInd Xs P} {List.takeDropWhileInd Xs P $ _} end

declare % List.dropWhileInd
fun {DropWhileInd Xs P} {List.takeDropWhileInd Xs P _ $} end
