"""Exceptions. A name is found where it is written, and a handler among the running `try`s.

From style to style: the two recursive styles borrow the host's exceptions, since what a `throw`
abandons is on the host's stack. On the machine a `try` opens a record, whose label is the handler.
A `throw` looks at the newest record and pops it, a step for each, until it finds one that catches.
"""
