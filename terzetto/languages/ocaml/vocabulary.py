"""The names that the notation gives a meaning to."""

from common.operators import BINARY_OPERATORS, UNARY_OPERATORS
from common.syntax import Binary, Literal, Node, Unary

# Each operator's symbol, by its constructor.
UNARY = {operator.ocaml: symbol for symbol, operator in UNARY_OPERATORS.items()}
BINARY = {operator.ocaml: symbol for symbol, operator in BINARY_OPERATORS.items()}

# Other years' and students' names for them. Capitals do not matter, as in `IfThenElse`.
OTHER_SPELLINGS = {
    "Eint": ("CstInt",),
    "Ebool": ("CstBool",),
    "Den": ("Var",),
    "Sum": ("Plus", "Add"),
    "Diff": ("Sub",),
    "Prod": ("Times", "Mul", "Mult"),
    "Div": ("Divide",),
    "Minus": ("Neg",),
    "Eq": ("Equ", "Equal", "Equals"),
    "NotEq": ("Neq",),
    "LessThan": ("Less", "Lt"),
    "LessEq": ("Leq",),
    "GreaterThan": ("Greater", "BiggerThan", "Gt"),
    "GreaterEq": ("Geq",),
    "Ifthenelse": ("If",),
    "Appl": ("Apply", "FunCall", "App"),
}
_OTHER_FUNCTION_SPELLINGS = {
    "emptyEnv": "emptyenv",
    "empty_env": "emptyenv",
    "emptyStore": "emptystore",
    "empty_store": "emptystore",
    "applyEnv": "applyenv",
    "lookup": "applyenv",
    "applyStore": "applystore",
    "bindList": "bindlist",
}

# The slides' primitive operations, each with the constructor that it serves.
OPERATIONS = {
    "plus": "Sum",
    "diff": "Diff",
    "mult": "Prod",
    "equ": "Eq",
    "et": "And",
    "vel": "Or",
    "minus": "Minus",
    "non": "Not",
    "iszero": "Iszero",
}

# Functions, with how many arguments each takes.
SEMANTIC_FUNCTIONS = {
    **dict.fromkeys(("sem", "semden", "semc", "semcl", "semdv", "semdr", "semdl", "semb"), 3),
    "eval": 2,
}
STATE_FUNCTIONS = {
    "emptyenv": 1,
    "bind": 3,
    "applyenv": 2,
    "emptystore": 1,
    "allocate": 2,
    "update": 3,
    "applystore": 2,
}
PRINTING_FUNCTIONS = dict.fromkeys(
    ("printf", "print_string", "print_endline", "print_int", "print_newline"), 1
)
OCAML_FUNCTIONS = {**PRINTING_FUNCTIONS, **dict.fromkeys(("fst", "snd", "ignore"), 1)}
HELPER_FUNCTIONS = {
    **dict.fromkeys(("evaltomval", "mvaltoeval", "evaltodval", "dvaltoeval"), 1),
    **dict.fromkeys(("typecheck", "makefun", "makeproc"), 2),
    **dict.fromkeys(("bindlist", "semlist", "makefunrec", "applyfun", "applyproc"), 3),
    **{name: 1 if constructor in UNARY else 2 for name, constructor in OPERATIONS.items()},
}
FUNCTIONS = {**SEMANTIC_FUNCTIONS, **STATE_FUNCTIONS, **OCAML_FUNCTIONS, **HELPER_FUNCTIONS}

# A file that calls one of these is a script, and no program.
EVALUATORS = {*SEMANTIC_FUNCTIONS, "semlist", "applyfun", "applyproc"}


def constructor_of(node: Node) -> str | None:
    """None for what the notation lacks, such as another front end's number or operator."""
    match node:
        case Literal(value):
            return "Ebool" if type(value) is bool else "Eint" if type(value) is int else None
        case Unary(symbol) | Binary(symbol):
            operators = UNARY_OPERATORS if type(node) is Unary else BINARY_OPERATORS
            return operators[symbol].ocaml if symbol in operators else None
    return node.form.ocaml


def unqualified(name: str) -> str:
    """`bind` for `Funenv.bind`: modules are skipped, so their names say nothing."""
    return name.rpartition(".")[2]


def function_named(name: str) -> str | None:
    """The key of FUNCTIONS that a script's name stands for, unless the script binds it."""
    name = unqualified(name)
    return name if name in FUNCTIONS else _OTHER_FUNCTION_SPELLINGS.get(name)
