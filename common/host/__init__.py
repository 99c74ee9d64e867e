"""What Python makes necessary: room to recurse, memory, long integers and quick look-ups.

None of it changes an answer, and no rule names it.
"""
