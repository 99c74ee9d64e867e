% Records, as lists of their fields or of the pairs feature#field.

declare % Record.all
fun {RecordAll R P} {All {Record.toList R} P} end

declare % Record.allInd
fun {RecordAllInd R P} {All {Record.toListInd R} fun {$ I#X} {P I X} end} end

declare % Record.some
fun {RecordSome R P} {Some {Record.toList R} P} end

declare % Record.someInd
fun {RecordSomeInd R P} {Some {Record.toListInd R} fun {$ I#X} {P I X} end} end

declare % Record.foldL
fun {RecordFoldL R F Z} {FoldL {Record.toList R} F Z} end

declare % Record.foldLInd
fun {RecordFoldLInd R F Z} {FoldL {Record.toListInd R} fun {$ Y I#X} {F I Y X} end Z} end

declare % Record.foldR
fun {RecordFoldR R F Z} {FoldR {Record.toList R} F Z} end

declare % Record.foldRInd
fun {RecordFoldRInd R F Z} {FoldR {Record.toListInd R} fun {$ I#X Y} {F I X Y} end Z} end

declare % Record.forAll
proc {RecordForAll R P} {ForAll {Record.toList R} P} end

declare % Record.forAllInd
proc {RecordForAllInd R P} for I#X in {Record.toListInd R} do {P I X} end end

declare % Record.mapInd
proc {RecordMapInd R F ?S}
   S={Record.clone R} % first, so that F may read the fields before its own
   for I#X in {Record.toListInd R} Y in {Record.toList S} do {F I X Y} end
end

declare % Record.map
fun {RecordMap R F} {Record.mapInd R fun {$ _ X} {F X} end} end

declare % Record.zip
fun {RecordZip R S F}
   {Record.mapInd {Record.filterInd R fun {$ I _} {HasFeature S I} end} fun {$ I X} {F X S.I} end}
end

declare % `Record.split`
proc {Split How R P ?Yes ?No}
   Ys Ns
in
   {How {Record.toListInd R} fun {$ I#X} {P I X} end Ys Ns}
   Yes={List.toRecord {Label R} Ys}
   No={List.toRecord {Label R} Ns}
end

declare % Record.partitionInd
proc {RecordPartitionInd R P ?Yes ?No} {`Record.split` List.partition R P Yes No} end

declare % Record.partition
proc {RecordPartition R P ?Yes ?No} {Record.partitionInd R fun {$ _ X} {P X} end Yes No} end

declare % Record.filterInd
fun {RecordFilterInd R P} {Record.partitionInd R P $ _} end

declare % Record.filter
fun {RecordFilter R P} {Record.partition R P $ _} end

declare % Record.takeDropWhileInd
proc {RecordTakeDropWhileInd R P ?Yes ?No} {`Record.split` List.takeDropWhile R P Yes No} end

declare % Record.takeDropWhile
proc {RecordTakeDropWhile R P ?Yes ?No}
   {Record.takeDropWhileInd R fun {$ _ X} {P X} end Yes No}
end

declare % Record.takeWhileInd
fun {RecordTakeWhileInd R P} {Record.takeDropWhileInd R P $ _} end

declare % Record.takeWhile
fun {RecordTakeWhile R P} {Record.takeDropWhile R P $ _} end

declare % Record.dropWhileInd
fun {RecordDropWhileInd R P} {Record.takeDropWhileInd R P _ $} end

declare % Record.dropWhile
fun {RecordDropWhile R P} {Record.takeDropWhile R P _ $} end
