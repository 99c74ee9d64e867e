% The Loop module, and what the features of `for` are translated into.

declare % Loop.'for' For
proc {For From To Step P} for I in From..To;Step do {P I} end end

declare % Loop.forThread ForThread
fun {ForThread From To Step F Z}
   if if Step>0 then From=<To else From>=To end then {ForThread From+Step To Step F {F Z From}}
   else Z end
end

declare % Loop.multiForThread
fun {MultiForThread Ranges F Z}
   case Ranges of nil then {F Z nil}
   [] (From#To#Step)|Inner then
      {ForThread From To Step fun {$ Y I} {MultiForThread Inner fun {$ X Is} {F X I|Is} end Y} end Z}
   end
end

declare % Loop.multiFor
proc {MultiFor Ranges P} {Loop.multiForThread Ranges fun {$ Z Is} {P Is} Z end unit _} end

declare % `For.exit`
proc {Exit Body}
   Mark={NewName}
in
   try {Body proc {$} raise Mark end end} catch !Mark then skip end
end

declare % `For.return`
fun {Return Body}
   Mark={NewName}
in
   try {Body proc {$ X} raise Mark|X end end} catch !Mark|X then X end
end

declare % `For.next`
fun {Next F}
   try [{F}]
   catch E=error(...) then raise E end
   [] E=failure(...) then raise E end
   [] _ then nil
   end
end

declare % `For.fold`
fun {Fold F Z Body}
   Swap={`For.accumulator` Z}
in
   {Body proc {$ X} Old New in {Swap Old New} New={F Old X} end}
   {Swap $ unit}
end

declare % `For.sum`
fun {Sum Body} {`For.fold` Number.'+' 0 Body} end

declare % `For.product`
fun {Product Body} {`For.fold` Number.'*' 1 Body} end

declare % `For.count`
fun {Count Body} {`For.fold` fun {$ N B} if B then N+1 else N end end 0 Body} end

declare % `For.best`
fun {Best Body}
   fun {Better Old Choose#X} case Old of Y|_ then [{Choose Y X}] else [X] end end
in
   {`For.fold` Better nil
    proc {$ Offer} {Body proc {$ X} {Offer Max#X} end proc {$ X} {Offer Min#X} end} end}
end

declare % `For.list`
fun {Collected Body}
   First
   SwapHead={`For.accumulator` First}
   SwapTail={`For.accumulator` First}
in
   {Body
    proc {$ X} Tail in {SwapTail X|Tail Tail} end
    proc {$ Xs} Old Tail in {SwapTail Old Tail} Old={Append Xs Tail} end
    proc {$ Xs} Old Head in {SwapHead Old Head} Head={Append Xs Old} end}
   {SwapTail nil unit}
   {SwapHead $ unit}
end

declare % `For.stream`
local
   % It does not see the stream's head, so what has been consumed is freed.
   proc {Produce Body SwapTail}
      proc {Yield X} Tail in {SwapTail X|Tail Tail} {WaitNeeded Tail} end
   in
      {Body Yield proc {$ Xs} {ForAll Xs Yield} end}
      {SwapTail nil unit}
   end
in
   fun {Yielded Body} {ByNeed proc {$ Xs} {Produce Body {`For.accumulator` Xs}} end} end
end
