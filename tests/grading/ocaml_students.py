"""Small OCaml interpreters in the shapes that the course's students write."""

import re

STATE = """
module type TABLE = sig
  type 'a t
  type loc
  val emptystore : 'a -> 'a t
  val allocate : 'a t * 'a -> loc * 'a t
  val update : 'a t * loc * 'a -> 'a t
  val applystore : 'a t * loc -> 'a
end
module Funstore : TABLE = struct
  type loc = int
  type 'a t = 'a * (loc * 'a) list
  let next = ref 0
  let emptystore nothing = next := 0; (nothing, [])
  let update ((nothing, cells), l, v) = (nothing, (l, v) :: cells)
  let allocate (s, v) =
    incr next;
    if !next > 400 then failwith "the store is full" else (!next, update (s, !next, v))
  let applystore ((nothing, cells), l) = try List.assoc l cells with Not_found -> nothing
end;;
module Funenv = struct
  let emptyenv nothing = fun (_ : string) -> nothing
  let bind (r, x, d) = fun y -> if y = x then d else r y
  let applyenv (r, x) = r x
end;;
"""

# <f|a|b|c> is a call or a head, curried or tupled. A line that ends in (*P*) is for procedures.
SEMANTICS = """
#use "state.ml";;
type exp = Eint of int | Ebool of bool | Den of string | Val of exp | Newloc of exp
  | Sum of exp * exp | Diff of exp * exp | Prod of exp * exp | Eq of exp * exp
  | And of exp * exp | Or of exp * exp | Not of exp | Minus of exp | Iszero of exp
  | Ifthenelse of exp * exp * exp | Let of string * exp * exp
  | Fun of string list * exp | Rec of string * exp | Appl of exp * exp list
  | Proc of string list * PROC_TYPE (*P*)
and decls = (string * exp) list
and com = Assign of exp * exp | While of exp * com list | Block of (BLOCK_TYPE)
  | Cifthenelse of exp * com list * com list
  | Call of exp * exp list (*P*)
type mval = Mint of int | Mbool of bool | Undefined
type eval = Int of int | Bool of bool | Novalue | Funval of (dval list -> mval Funstore.t -> eval)
and dval = Value of eval | Unbound | Dloc of Funstore.loc
  | Dprocval of (dval list -> mval Funstore.t -> mval Funstore.t);;
failwith "a test in the middle";;
OPEN
let storable = function Int n -> Mint n | Bool b -> Mbool b | _ -> failwith "not storable"
let int = function Int n -> n | _ -> failwith "no integer"
let bool = function Bool b -> b | _ -> failwith "no boolean"
let place = function Dloc l -> l | _ -> failwith "no variable"
let extend r xs ds = List.fold_left2 (fun r x d -> Funenv.bind (r, x, d)) r xs ds

let rec <sem|e|r|s> =
  let ev a = <sem|a|r|s> in
  match e with
  | Eint n -> Int n | Ebool b -> Bool b
  | Den x -> (match r x with Value v -> v | Unbound -> Novalue | _ -> failwith "not expressible")
  | Sum (a, b) -> Int (int (ev a) + int (ev b))
  | Diff (a, b) -> Int (int (ev a) - int (ev b))
  | Prod (a, b) -> Int (int (ev a) * int (ev b))
  | Eq (a, b) -> Bool (int (ev a) = int (ev b))
  | And (a, b) -> let right = bool (ev b) in Bool (bool (ev a) && right)
  | Or (a, b) -> let right = bool (ev b) in Bool (bool (ev a) || right)
  | Not a -> Bool (not (bool (ev a))) | Minus a -> Int (- int (ev a))
  | Iszero a -> Bool (int (ev a) = 0)
  | Ifthenelse (g, a, b) -> ev (if bool (ev g) then a else b)
  | Val a -> let (d, s) = denote a r s in
    (match Funstore.applystore (s, place d) with
     | Mint n -> Int n | Mbool b -> Bool b | Undefined -> Novalue)
  | Let (x, a, b) -> let (d, s) = denote a r s in <sem|b|extend r [x] [d]|s>
  | Fun (xs, b) -> Funval (fun ds s -> <sem|b|extend r xs ds|s>)
  | Rec (f, Fun (xs, b)) ->
    let rec self ds s = <sem|b|extend r (f :: xs) (Value (Funval self) :: ds)|s> in Funval self
  | Appl (f, args) -> let (ds, s) = denote_all args r s in
    (match ev f with Funval code -> code ds s | _ -> failwith "no function")
  | _ -> failwith "not expressible"
and denote e r s = match e with
  | Den x -> (r x, s)
  | Newloc a -> let (l, s) = Funstore.allocate (s, storable (<sem|a|r|s>)) in (Dloc l, s)
  | Proc (xs, PROC) -> (Dprocval (fun ds s -> <semb|(BLOCK)|extend r xs ds|s>), s) (*P*)
  | _ -> (Value (<sem|e|r|s>), s)
and denote_all es r s =
  List.fold_left (fun (ds, s) e -> let (d, s) = denote e r s in (ds @ [d], s)) ([], s) es
and <semc|c|r|s> =
  let all cs s = List.fold_left (fun s c -> <semc|c|r|s>) s cs in
  match c with
  | Assign (t, e) -> let (d, s) = denote t r s in
    Funstore.update (s, place d, storable (<sem|e|r|s>))
  | Cifthenelse (g, a, b) -> all (if bool (<sem|g|r|s>) then a else b) s
  | While (g, body) -> if bool (<sem|g|r|s>) then <semc|c|r|all body s> else s
  | Block b -> print_endline "entering a block"; <semb|b|r|s>
  | Call (p, args) -> let (ds, s) = denote_all (p :: args) r s in (*P*)
    (match ds with Dprocval code :: ds -> code ds s | _ -> failwith "no procedure") (*P*)
and <semdv|ds|r|s> =
  List.fold_left (fun (r, s) (x, e) -> let (d, s) = denote e r s in (extend r [x] [d], s)) (r, s) ds
and <semb|(BLOCK)|r|s> =
  let (outer, s) = <semdv|d|r|s> in
  let rec r x = match List.assoc_opt x (List.rev GROUP) with
    | Some code -> fst (denote code r s) | None -> outer x in
  List.fold_left (fun s c -> <semc|c|r|s>) s c;;

print_endline "my tests";;
<sem|Sum (Eint 1, Ebool true)|Funenv.emptyenv Unbound|Funstore.emptystore Undefined>;;
read_line ();;
exit 1;;
#quit;;
"""

SHAPES = {
    "triple": ("decls * decls * com list", "d, g, c"),
    "pair": ("(decls * decls) * com list", "(d, g), c"),
    "plain": ("decls * com list", "d, c"),
}


def write_interpreter(
    folder, shape="triple", *, curried=True, flat=False, procedures=True, opened=True, change=None
):
    """`change` is a text of the right interpreter and what to put in its place."""
    type, pattern = SHAPES[shape]
    text = SEMANTICS
    if change:
        assert change[0] in text
        text = text.replace(*change)
    for hole, filling in {
        "PROC_TYPE": type if flat else f"({type})",
        "BLOCK_TYPE": type,
        "PROC": pattern if flat else f"({pattern})",
        "BLOCK": pattern,
        "GROUP": "[]" if shape == "plain" else "g",
        "OPEN": "open Funenv open Funstore" if opened else "",
    }.items():
        text = text.replace(hole, filling)

    def call(match):
        name, *arguments = match[1].split("|")
        brackets = " ".join(f"({argument})" for argument in arguments)
        return f"{name} {brackets}" if curried else f"{name} ({', '.join(arguments)})"

    text = re.sub(r"<(sem\w*\|[^>]*)>", call, text)
    lines = [line for line in text.splitlines() if procedures or not line.endswith("(*P*)")]
    (folder / "state.ml").write_text(STATE)
    (folder / "mine.ml").write_text("\n".join(lines))
    return folder / "mine.ml"
