% Dataflow variables: a thread waits for what it needs, and a lazy list grows only as far as asked.
declare
fun lazy {From N} N|{From N+1} end

fun lazy {Without Factor Xs}
   case Xs of X|Xr then
      if X mod Factor==0 then {Without Factor Xr} else X|{Without Factor Xr} end
   end
end

fun lazy {Sieve P|Xr} P|{Sieve {Without P Xr}} end

Primes={Sieve {From 2}}
HowMany
Total=thread {FoldL {List.take Primes HowMany} Number.'+' 0} end

{Show before(Primes Total)}
HowMany=5
{Wait Total}
{Show after(Primes Total)}

% prints: before(_ _)
% prints: after(2|3|5|7|11|_ 28)
