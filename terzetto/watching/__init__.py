"""One stream of a run's events, for the comparison, the tracer, `scope` and the hints.

`events` lists what an observer can hear, and `watched` runs a real back end so that it is heard.
"""
