"""The labels of continuation items. A label says how far its construct has got."""

from typing import Any, TypeAlias

EXPR1 = "Expr1"  # an expression to evaluate
EXPR2 = "Expr2"  # an expression that awaits its operands
EXPR3 = "Expr3"  # a `let` or an application that awaits its body, as the label of a record
EXPRD1 = "Exprd1"  # an expression to denote
EXPRD2 = "Exprd2"  # a denoted expression that awaits a value
COM1 = "Com1"  # a command to execute
COM2 = "Com2"  # a command that awaits its guard, its target, its arguments or an item
COM3 = "Com3"  # a command that awaits its last part; for a call or a block, the label of a record
COML = "Coml"  # commands to execute, as (commands, position of the next)
DEC1 = "Dec1"  # declarations to make, as (declarations, position of the next)
DEC2 = "Dec2"  # the same, where that next one awaits its denotable value
RDECL = "Rdecl"  # a recursive group to make
DECL = "Decl"  # a section, whose declarations and recursive group are to be made
PROGRAM = "Program"  # a program to run

# A labelled construct.
Item: TypeAlias = tuple[str, Any]
