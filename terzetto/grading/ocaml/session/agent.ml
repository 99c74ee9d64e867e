(* Runs inside `ocaml`, and obeys `toplevel.py`. A request is a line "VERB SECONDS LENGTH" and that
   much text; a reply is "STATUS LENGTH" and that much text. The student's code gets no input, and
   what it prints is dropped.

   It is typed into the interactive toplevel. As a script it would be told no types, and since 4.14
   a failed phrase would end it. *)

#directory "+unix";;
#load "unix.cma";;
#directory "+str";;
#load "str.cma";;
#directory "+compiler-libs";;

module Terzetto = struct
  exception Out_of_time

  (* The arguments with which the tests called each watched function, newest first. *)
  let calls : (int * Obj.t array) list ref = ref []
  let counts = Hashtbl.create 16
  let record watched arguments =
    let count = try Hashtbl.find counts watched with Not_found -> 0 in
    Hashtbl.replace counts watched (count + 1);
    if count < 1000 then calls := (watched, arguments) :: !calls
  let selected = ref [||]
  let select wanted =
    selected := Array.of_list (List.filter (fun (f, _) -> List.mem f wanted) (List.rev !calls));
    Array.length !selected
  let called call = fst !selected.(call)
  let argument call place = Obj.obj (snd !selected.(call)).(place)
  let any () = assert false
  let repr = Obj.repr

  let requests = Unix.in_channel_of_descr (Unix.dup ~cloexec:true Unix.stdin)
  let replies = Unix.out_channel_of_descr (Unix.dup ~cloexec:true Unix.stdout)
  let reply status text = Printf.fprintf replies "%s %d\n%s%!" status (String.length text) text
  let phrase_file = Sys.getenv "TERZETTO_PHRASE"

  (* Processor time, so that a busy machine makes no hang; and the clock, for code that waits. *)
  let allow seconds =
    let set timer value =
      let again = if value = 0. then 0. else 0.1 in
      ignore (Unix.setitimer timer { Unix.it_value = value; it_interval = again }) in
    set Unix.ITIMER_PROF seconds;
    set Unix.ITIMER_REAL (if seconds = 0. then 0. else 3. +. 4. *. seconds)
  let on_time_out action = List.iter (fun s -> Sys.set_signal s action) [Sys.sigprof; Sys.sigalrm]

  (* OCaml 5 allows a gigabyte of stack, and its overflow would look like a hang. *)
  let stack power = Gc.set { (Gc.get ()) with Gc.stack_limit = 1 lsl power }

  let execute seconds text =
    let file = open_out_bin phrase_file in
    output_string file text;
    close_out file;
    let printed = Buffer.create 256 in
    let formatter = Format.formatter_of_buffer printed in
    Format.pp_set_margin formatter 1_000_000;
    Format.pp_set_max_indent formatter 999_000;
    allow seconds;
    let fine = try Toploop.use_file formatter phrase_file with _ -> false in
    allow 0.;
    Format.pp_print_flush formatter ();
    ((if fine then "ok" else "failed"), Buffer.sub printed 0 (min (Buffer.length printed) 2_000_000))

  (* For good. *)
  let enter seconds text =
    let late = ref false in
    on_time_out (Sys.Signal_handle (fun _ -> late := true; raise Out_of_time));
    let status, printed = execute seconds text in
    reply (if !late then "hang" else status) printed

  let request () =
    let line = try input_line requests with End_of_file -> Unix._exit 0 in
    Scanf.sscanf line "%s %f %d" (fun verb seconds length ->
      (verb, seconds, really_input_string requests length))

  (* In a copy of the process, which takes the following requests too until one says "leave". *)
  let attempt seconds text =
    match Unix.fork () with
    | 0 ->
      on_time_out Sys.Signal_default;
      stack 18;
      let rec answer (verb, seconds, text) =
        if verb = "leave" then Unix._exit 99;
        let status, printed = execute seconds text in
        reply status printed;
        answer (request ()) in
      answer ("attempt", seconds, text)
    | child ->
      match snd (Unix.waitpid [] child) with
      | Unix.WEXITED 99 -> reply "ok" ""
      | Unix.WSIGNALED s when s = Sys.sigprof || s = Sys.sigalrm -> reply "hang" ""
      | Unix.WEXITED status -> reply "exited" (Printf.sprintf "It calls exit %d." status)
      | _ -> reply "died" ""

  (* Where each definition, expression and directive starts and ends. *)
  let split text =
    let place { Location.loc_start; loc_end; _ } =
      Printf.sprintf "%d %d" loc_start.Lexing.pos_cnum loc_end.Lexing.pos_cnum in
    let places = function
      | Parsetree.Ptop_def items -> List.map (fun item -> place item.Parsetree.pstr_loc) items
      | Parsetree.Ptop_dir directive -> [place directive.Parsetree.pdir_loc] in
    match !Toploop.parse_use_file (Lexing.from_string text) with
    | phrases -> reply "ok" (String.concat " " (List.concat_map places phrases))
    | exception _ -> reply "failed" ""

  let serve () =
    let nothing = Unix.openfile "/dev/null" [Unix.O_RDWR] 0 in
    List.iter (Unix.dup2 nothing) [Unix.stdin; Unix.stdout; Unix.stderr];
    stack 20;
    ignore (Gc.create_alarm (fun () ->
      if (Gc.quick_stat ()).Gc.heap_words > 1 lsl 26 then raise Out_of_memory));
    Toploop.max_printer_depth := 300;
    Toploop.max_printer_steps := 3000;
    reply "\nterzetto is ready\nok" Sys.ocaml_version;
    while true do
      match request () with
      | "enter", seconds, text -> enter seconds text
      | "attempt", seconds, text -> attempt seconds text
      | _, _, text -> split text
    done
end;;

(* The student may have a `Parser` or an `Env`, and so has the compiler. *)
#remove_directory "+compiler-libs";;

Terzetto.serve ();;
