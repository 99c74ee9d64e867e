declare
X = 6 * 7                  % bound once
Xs = [1 2 3]               % 1|2|3|nil
P = point(x:1 y:2)         % a record
fun {Length L}
   case L of _|T then 1 + {Length T}
   else 0 end
end
proc {Double N ?R} R = 2 * N end

{Show {Length Xs}}
if X > 0 then {Show P.x} else skip end

local Y in
   thread {Double X Y} end
   {Show Y + 1}            % waits for Y
end
