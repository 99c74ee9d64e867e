"""Testing an evaluator that has been discovered.

`core` compares it with the back ends, and `own_tests` replays the student's terms. What has no
definition gets the `laws`, which are `rewritings` of those terms, and a search for `missing_cases`.
"""
