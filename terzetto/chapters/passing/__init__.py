"""Calls, and the seven ways to pass an argument.

The callee chooses the modes, so a call evaluates the callee before it touches an argument.

From style to style: an argument by name or by need is a host function in the denotational style.
In the other two it is data, its code and the caller's environment. The operational rule evaluates
it as a premise, and the machine in a record of its own. The copies back wait in a variable of the
host in the recursive styles, and on the caller's stack on the machine, where each is a step.
"""
