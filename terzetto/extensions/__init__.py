"""All that an extension's file needs. `docs/extending.md` describes each name.

declaring  the decorators, which note what a file adds
loading    running the files, to get the `Extensions` of `loaded`
checking   what stands around each of their rules, to explain a slip at its own line
"""

from common import refusals
from common.environment import Env
from common.errors import ProgramError
from common.nodes import bound_in
from common.operators import PRIMITIVES
from common.roles import (
    Arguments,
    Commands,
    Constant,
    Denoted,
    Evaluated,
    Operands,
    Parameters,
    Target,
    Text,
    Variable,
    Word,
)
from common.run import Run
from common.store import Store
from common.syntax import Body, Command, Definition, Expression
from common.values import STORABLE, Function, Location, NoValue, Opaque, Procedure, describe, show
from denotational.domains import Meaning, fix
from iterative.continuations import EMPTY, Continuation, all_of
from iterative.labels import (
    COM1,
    COM2,
    COM3,
    COM4,
    COM5,
    COML,
    DEC1,
    DEC2,
    DEC3,
    EXPR1,
    EXPR2,
    EXPR3,
    EXPR4,
    EXPR5,
    EXPRD1,
    EXPRD2,
    EXPRD3,
    Label,
)
from iterative.machine import Machine
from terzetto.extensions.declaring import (
    construct,
    denotational,
    iterative,
    operational,
    primitive,
    translation,
)
from terzetto.extensions.errors import Jump
from terzetto.extensions.premises import sem, semb, semc, semcl, semden, semlist

__all__ = [  # noqa: RUF022  # they are grouped by what they are for
    "construct", "bound_in", "Command", "Definition", "Expression",
    "Arguments", "Body", "Commands", "Constant", "Denoted", "Evaluated", "Operands",
    "Parameters", "Target", "Text", "Variable", "Word",
    "denotational", "operational", "iterative", "translation", "primitive", "PRIMITIVES",
    "sem", "semb", "semc", "semcl", "semden", "semlist", "fix", "Meaning",
    "Env", "Run", "Store", "ProgramError", "Jump", "refusals", "describe", "show",
    "STORABLE", "Function", "Location", "NoValue", "Opaque", "Procedure",
    "Machine", "Continuation", "Label", "EMPTY", "all_of",
    "COM1", "COM2", "COM3", "COM4", "COM5", "COML", "DEC1", "DEC2", "DEC3",
    "EXPR1", "EXPR2", "EXPR3", "EXPR4", "EXPR5", "EXPRD1", "EXPRD2", "EXPRD3",
]  # fmt: skip
