(* The student's own tests, which all pass. *)

#use "interpreter.ml";;

let expect value term = assert (eval term emptyenv = value);;
let numbers ns = Items (List.map (fun n -> Eint n) ns);;
let double = Fun ("x", Prod (Den "x", Eint 2));;

expect (Int 8) (Apply (double, Eint 4));;
expect (Int 6) (Total (numbers [1; 2; 3]));;
expect (Listed [Int 2; Int 4]) (Map (double, numbers [1; 2]));;
