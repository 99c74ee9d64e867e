"""Finding out a submission's language, from OCaml's types and by trying small terms.

`files` chooses what to load, and `evaluator` the function to call and its empty state. `shapes`
lists the terms that each constructor can make, `hints` reads their names, and `roles` decides what
each is. `commands` does the same for an imperative language. `mapping` is a teacher's word.
"""
