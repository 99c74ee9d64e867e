% Strings, futures and functors.

declare % String.is IsString
fun {IsString Xs} case Xs of X|Xr then {IsChar X} andthen {IsString Xr} else Xs==nil end end

declare % String.token
proc {Token Xs Separator ?Before ?After}
   After={List.drop {List.takeDropWhile Xs fun {$ X} X\=Separator end Before} 1}
end

declare % String.tokens
fun {Tokens Xs Separator}
   case Xs of nil then nil
   else After in {String.token Xs Separator $ After}|{Tokens After Separator} end
end

declare % VirtualString.toStringWithTail
fun {ToStringWithTail V Tail} {Append {VirtualString.toString V} Tail} end

declare % VirtualString.changeSign
fun {ChangeSign V Sign}
   if {IsInt V} then if V<0 then Sign#~V else V end
   elseif {IsFloat V} then
      Text={Float.toString V}
      Signed={Map Text fun {$ C} if C==&~ then {VirtualString.toString Sign} else C end end}
   in
      {Flatten Signed}
   elsecase V of '#'(...) then {Record.map V fun {$ Part} {ChangeSign Part Sign} end}
   else V end
end

declare % Value.waitQuiet
proc {WaitQuiet X} {WaitNeeded X} try {Wait X} catch _ then skip end end

declare % Value.byNeedFuture ByNeedFuture
fun {ByNeedFuture F}
   Future={`Future.new`}
in
   thread
      {WaitNeeded Future}
      {`Future.bind` Future
       try X in {Value.makeNeeded X} {F X} {Value.waitQuiet X} X catch E then {Value.failed E} end}
   end
   Future
end

declare % Value.byNeedDot ByNeedDot
fun {ByNeedDot R F}
   if {IsDet R} andthen {IsDet F} then try R.F catch E then {Value.failed E} end
   else {ByNeedFuture fun {$} R.F end} end
end

declare % Value.'!!'
fun {ReadOnly X}
   if {IsFree X} then Future={`Future.new`} in
      thread {WaitNeeded Future} {Value.makeNeeded X} end
      thread {Value.waitQuiet X} {`Future.bind` Future X} end
      Future
   else X end
end

declare % Time.alarm Alarm
fun {Alarm Milliseconds} thread {Delay Milliseconds} unit end end

declare % Module.apply
fun {Apply Functors}
   {Map Functors fun {$ F} case F of _#Named then {Named.apply} else {F.apply} end end}
end
