"""Traces, recorded from the events of the real back ends.

`recorder` watches the machine and fills the tables of a `recording`, which `states` reads back.
`calls` and `judgements` watch a recursive back end, and `correspondence` ties its calls to the
machine's items. `terminal`, `json_lines` and `latex` are the ways to print the result.
"""
