% The sum of the squares up to n. The loop's own n hides the outer one, and ends with its block.
%   echo 3 | terzetto run examples/shadowing.pl
var(n) seq var(i) seq var(total) seq get(n) seq
whiledo(not(le(n,i)),
  assign(i,add(i,1)) seq
  block(var(n) seq assign(n,mult(i,i)) seq assign(total,add(total,n)))) seq
put(total) seq put(n).

% input: 3
% prints: Enter integer value for n: total is 14
% prints: n is 3
% prints: V = env([bind(14, total), bind(3, i), bind(3, n)], s).
