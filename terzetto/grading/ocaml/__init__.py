"""A student's OCaml as an outside interpreter, run by the real `ocaml`.

`session` loads the files. `discovery` finds the evaluator and which constructor is which, and gives
a `dialect`, in which programs are written as the student's terms. `interpreter` runs them.
"""
