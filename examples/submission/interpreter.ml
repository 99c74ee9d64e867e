(* What a student might hand in: a functional core, extended with lists. It has one fault. *)

type exp =
  | Eint of int | Ebool of bool | Den of string
  | Sum of exp * exp | Diff of exp * exp | Prod of exp * exp | Eq of exp * exp
  | And of exp * exp | Not of exp | Ifthenelse of exp * exp * exp
  | Let of string * exp * exp | Letrec of string * string * exp * exp
  | Fun of string * exp | Apply of exp * exp
  | Items of exp list | Map of exp * exp | Total of exp

type value =
  | Int of int | Bool of bool | Unbound | Listed of value list
  | Closure of string * exp * (string * value) list
  | RecClosure of string * string * exp * (string * value) list

let emptyenv = []
let lookup env x = try List.assoc x env with Not_found -> Unbound
let number = function Int n -> n | _ -> failwith "not a number"
let truth = function Bool b -> b | _ -> failwith "not a boolean"
let items = function Listed values -> values | _ -> failwith "not a list"

let rec eval e env =
  let int a = number (eval a env) and bool a = truth (eval a env) in
  match e with
  | Eint n -> Int n
  | Ebool b -> Bool b
  | Den x -> lookup env x
  | Sum (a, b) -> Int (int a + int b)
  | Diff (a, b) -> Int (int a - int b)
  | Prod (a, b) -> Int (int a * int b)
  | Eq (a, b) -> Bool (int a = int b)
  | And (a, b) -> Bool (bool a && bool b)
  | Not a -> Bool (not (bool a))
  | Ifthenelse (guard, a, b) -> eval (if bool guard then a else b) env
  | Let (x, a, body) -> eval body ((x, eval a env) :: env)
  | Letrec (f, x, body, rest) -> eval rest ((f, RecClosure (f, x, body, env)) :: env)
  | Fun (x, body) -> Closure (x, body, env)
  | Apply (f, a) -> apply (eval f env) (eval a env)
  | Items parts -> Listed (List.map (fun part -> eval part env) parts)
  | Total a -> Int (List.fold_left (fun sum v -> sum + number v) 0 (items (eval a env)))
  | Map (f, a) ->
    let each = match eval f env with
      | Closure (x, body, _) -> fun v -> eval body ((x, v) :: env)
      | other -> apply other in
    Listed (List.map each (items (eval a env)))

and apply f v = match f with
  | Closure (x, body, home) -> eval body ((x, v) :: home)
  | RecClosure (name, x, body, home) -> eval body ((x, v) :: (name, f) :: home)
  | _ -> failwith "not a function"
