(* A program is a term of the course's types. *)
let square = Fun (["k"], Prod (Den "k", Den "k"));;
(* Eint Ebool Den Sum Diff Prod Minus Eq Iszero
   And Or Not Ifthenelse Let Fun Rec Appl
   Val Newloc Proc *)

let env = emptyenv Unbound;;
let store = emptystore Undefined;;
sem (Appl (square, [Eint 7])) env store;;

(* Declarations give an environment and a store. *)
let (rho, sigma) = semdv [("n", Newloc (Eint 3))] env store;;

(* Commands give a store:
   Assign Cifthenelse While Block Call *)
let after = semc (Assign (Den "n", Eint 4)) rho sigma;;
sem (Val (Den "n")) rho after;;
