"""`terzetto check`: marking what students hand in, as it stands.

`handins` opens it. `ocaml` loads and discovers an OCaml interpreter, and `any_language` runs a
command. Both put the `checklist` and random programs to an `examination`, which finds the causes
of what goes wrong and names `misconceptions`. `marking` gives each of the `features` a status and
the `rubric` a weight, in a `report`. `classroom` does so for many, and `sheets` and `gradescope`
write the results.
"""
