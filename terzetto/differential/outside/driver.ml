(* Loaded before a student's interpreter. Programs are written in these types, and the glue turns
   them into the student's. Results go to a file, since the interpreter may print what it likes. *)

#directory "+unix";;
#load "unix.cma";;

module Terzetto = struct
  type exp =
    | Eint of int | Ebool of bool | Den of string
    | Sum of exp * exp | Diff of exp * exp | Prod of exp * exp | Eq of exp * exp
    | And of exp * exp | Or of exp * exp
    | Minus of exp | Iszero of exp | Not of exp | Val of exp | Newloc of exp
    | Ifthenelse of exp * exp * exp | Let of string * exp * exp
    | Fun of string list * exp | Rec of string * exp | Appl of exp * exp list
    | Proc of string list * block
  and com =
    | Assign of exp * exp | Call of exp * exp list | Block of block
    | Cifthenelse of exp * com list * com list | While of exp * com list
  and block = (string * exp) list * (string * exp) list * com list

  let map = List.map
  let fold = List.fold_left
  let map_bound f = List.map (fun (name, bound) -> (name, f bound))
  let int = string_of_int
  let bool = string_of_bool
  let absent () = failwith "this interpreter has no such constructor"

  let results = open_out "terzetto.out"
  let say line = output_string results (line ^ "\n"); flush results
  let mark text = Format.printf "@.%s@." text

  let most_words = 1 lsl 27
  let hung = ref false

  let answer run cells program =
    let names = List.init cells (fun place -> "#" ^ string_of_int place) in
    let too_large () = if (Gc.quick_stat ()).Gc.heap_words > most_words then raise Out_of_memory in
    ignore (Gc.create_alarm too_large);
    try String.concat " " ("ok" :: run names program) with
    | (Stack_overflow | Out_of_memory) as e -> "crash " ^ Printexc.to_string e
    | e -> "error " ^ String.map (max ' ') (Printexc.to_string e)

  (* Each program has a process of its own, so global stacks and counters start afresh. Once one
     has used up its time, the others of the batch get less. *)
  let attempt seconds run cells program =
    let seconds = if !hung then min seconds 0.25 else seconds in
    match Unix.fork () with
    | 0 ->
      ignore (Unix.setitimer Unix.ITIMER_REAL { Unix.it_interval = 0.; it_value = seconds });
      let line = answer run cells program in
      Sys.set_signal Sys.sigalrm Sys.Signal_ignore;
      say line;
      exit 99
    | child ->
      match snd (Unix.waitpid [] child) with
      | Unix.WEXITED 99 -> ()
      | Unix.WSIGNALED signal when signal = Sys.sigalrm -> hung := true; say "hang"
      | _ -> say "crash its process ended with no answer"
end;;

(* A test at the end of the student's file must not end the toplevel. *)
let exit _ = raise Exit;;
