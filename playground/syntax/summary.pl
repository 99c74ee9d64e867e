var(x) seq        % declares x, holding 0
get(x) seq        % reads it from Input
assign(x, add(x,1)) seq   % add sub mult
put(x) seq

% eq le not and or true false
if(le(x,9), put(x), skip) seq
whiledo(not(le(x,0)),
  assign(x, sub(x,1))) seq

% A block's variables end with it.
block(var(x) seq put(x)).
