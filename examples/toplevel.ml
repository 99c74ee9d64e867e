(* A script in the course's notation. Stores are values: the old one can still be read. *)
let (rho, before) = semdv [("n", Newloc (Eint 3))] (emptyenv Unbound) (emptystore Undefined);;

let square = Fun (["k"], Prod (Den "k", Den "k"));;
let after = semc (Assign (Den "n", Appl (square, [Val (Den "n")]))) rho before;;

sem (Val (Den "n")) rho after;;
applystore (before, 0);;

(* prints: - : eval = Int 9 *)
(* prints: - : mval = Mint 3 *)
