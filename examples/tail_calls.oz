% Why is the call in X*X|{Squares Xr} a tail call?  terzetto convert examples/tail_calls.oz --to kernel
% Watch the stack stay flat, and grow for Sum:       terzetto trace examples/tail_calls.oz
declare
fun {Squares Xs}
   case Xs of X|Xr then X*X|{Squares Xr} else nil end
end

fun {Sum Xs}
   case Xs of X|Xr then X+{Sum Xr} else 0 end
end

Ys={Squares [2 3]}
{Browse Ys#{Sum Ys}}

% prints: [4 9]#13
