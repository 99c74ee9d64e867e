"""Traces, recorded from the real back ends by wrapping their tables of rules.

`recorder` watches the machine and fills the tables of a `recording`, which `states` reads back.
`calls` watches a recursive back end, and `correspondence` ties those calls to the machine's items.
`terminal`, `json_lines`, `latex` and `interactive` are the ways to show the result.
"""
