"""The names that the notation gives a meaning to."""

# The lecture's constructors first, then those for the operators that it lacks.
UNARY = {"Minus": "-", "Not": "not", "Iszero": "iszero"}
BINARY = {
    "Sum": "+",
    "Diff": "-",
    "Prod": "*",
    "Eq": "==",
    "And": "and",
    "Or": "or",
    "Div": "/",
    "Mod": "%",
    "LessThan": "<",
    "LessEq": "<=",
    "GreaterThan": ">",
    "GreaterEq": ">=",
    "NotEq": "!=",
}

# From more recent years of the course.
LATER_SPELLINGS = {
    "CstInt": "Eint",
    "Sub": "Diff",
    "Times": "Prod",
    "IsZero": "Iszero",
    "Apply": "Appl",
    "FunCall": "Appl",
    "UnBound": "Unbound",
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
FUNCTIONS = {
    **SEMANTIC_FUNCTIONS,
    **STATE_FUNCTIONS,
    **PRINTING_FUNCTIONS,
    **dict.fromkeys(("fst", "snd", "ignore"), 1),
}


def unqualified(name: str) -> str:
    """`bind` for `Funenv.bind`: modules are skipped, so their names say nothing."""
    return name.rpartition(".")[2]
