"""`terzetto check`: testing what students hand in, as it stands.

`check` takes one submission through `core` (fuzzing), `own_tests` (replay) and `laws` (the
extension), and gives a `report`. `classroom` does so for many, and `sheets` writes the results.
"""
