"""The labels of continuation items. A label says how far its construct has got."""

from enum import StrEnum
from typing import Any, TypeAlias


class Label(StrEnum):
    __slots__ = ("number",)  # read at every step

    EXPR1 = "Expr1"  # an expression to evaluate
    EXPR2 = "Expr2"  # an expression that awaits its operands
    EXPR3 = "Expr3"  # a `let` or an application that awaits its body, as the label of a record
    EXPRD1 = "Exprd1"  # an expression to denote
    EXPRD2 = "Exprd2"  # a denoted expression that awaits a value
    COM1 = "Com1"  # a command to execute
    COM2 = "Com2"  # a command that awaits its guard, its target, its arguments or an item
    COM3 = "Com3"  # a command that awaits its last part; for a call or a block, a record's label
    COML = "Coml"  # commands to execute
    DEC1 = "Dec1"  # declarations to make
    DEC2 = "Dec2"  # the same, where the first awaits its denotable value
    RDECL = "Rdecl"  # a recursive group to make
    DECL = "Decl"  # a section, whose declarations and recursive group are to be made
    PROGRAM = "Program"  # a program to run
    EXPR4 = "Expr4"  # from here on, further stages, for an extension's rule that has more
    EXPR5 = "Expr5"
    EXPRD3 = "Exprd3"
    COM4 = "Com4"
    COM5 = "Com5"
    DEC3 = "Dec3"
    END = "End"  # no item: the bottom of a continuation

    def __init__(self, _: str) -> None:
        self.number = len(type(self))  # its place above, by which the machine finds its rules

    __repr__ = str.__repr__


# Rules name labels at every step, and a global is quicker to find than a member.
EXPR1, EXPR2, EXPR3 = Label.EXPR1, Label.EXPR2, Label.EXPR3
EXPRD1, EXPRD2 = Label.EXPRD1, Label.EXPRD2
COM1, COM2, COM3, COML = Label.COM1, Label.COM2, Label.COM3, Label.COML
DEC1, DEC2, RDECL, DECL = Label.DEC1, Label.DEC2, Label.RDECL, Label.DECL
PROGRAM, END = Label.PROGRAM, Label.END
EXPR4, EXPR5, EXPRD3 = Label.EXPR4, Label.EXPR5, Label.EXPRD3
COM4, COM5, DEC3 = Label.COM4, Label.COM5, Label.DEC3

# The labels of each semantic function that has a rule for each construct. The first one begins it.
STAGES = {
    "sem": (EXPR1, EXPR2, EXPR3, EXPR4, EXPR5),
    "semden": (EXPRD1, EXPRD2, EXPRD3),
    "semc": (COM1, COM2, COM3, COM4, COM5),
    "semd": (DEC1, DEC2, DEC3),
}

# A labelled construct.
Item: TypeAlias = tuple[Label, Any]
