"""What a constructor's name suggests, in English or in the course's Italian. It is only a hint."""

import re

from terzetto.grading.ocaml.session.terms import Term, Tree, holes, subtrees

_NAMES = {
    "int": "int integer num number const intero costante",
    "bool": "bool boolean booleano",
    "true": "true vero",
    "false": "false falso",
    "name": "den var ide id ident identifier variable name variabile",
    "+": "sum add plus addition somma piu +",
    "-": "diff sub minus subtract subtraction difference meno sottrazione differenza -",
    "*": "prod times mul mult multiply product per prodotto moltiplicazione *",
    "/": "div divide division divisione diviso /",
    "%": "mod modulo rem remainder resto %",
    "==": "eq equ equal equals uguale = ==",
    "!=": "neq ne noteq notequal diverso <> !=",
    "<": "lt inf less lessthan lower minor minore <",
    "<=": "le leq lesseq lessequal minoreq minoreuguale <=",
    ">": "gt sup greater greaterthan bigger biggerthan major maggiore >",
    ">=": "ge geq greatereq greaterequal majoreq maggioreuguale >=",
    "and": "and et &&",
    "or": "or vel ||",
    "negate": "minus neg negate opposite uminus meno opposto",
    "not": "not non",
    "iszero": "iszero",
    "if": "if conditional ifthenelse ite cond se",
    "let": "let letin sia",
    "fun": "fun func function lambda lam abs fn funzione",
    "apply": "apply appl app funcall call application applica chiamata",
    "rec": "rec recfun funrec funr fix",
    "letrec": "letrec",
    "content": "val deref",
    "new": "newloc new alloc",
}
_AFFIX = re.compile(r"^(?:cst|exp|int|bool|op|e)(?=\w)|(?<=\w)(?:imm|exp|expr|op|lit)$")


def suggested(template: Tree) -> set[str]:
    """The roles that its constructors, or a symbol in it such as `"+"`, are named for."""
    words, own = set(), holes(template)
    if isinstance(template, Term) and "let" in template.head.lower():
        flags = {part.head.lower() for part in template.parts if isinstance(part, Term)}
        if not flags.isdisjoint(("true", "rec", "recursive")):
            return {"letrec"}
    for _, part in subtrees(template):
        if isinstance(part, str):
            words.add(part)
        elif isinstance(part, Term) and part.head not in (*own, "true", "false"):
            word = re.sub(r"^[a-z]_|_[a-z]$|_", "", part.head.lower())
            words |= {word, _AFFIX.sub("", word, count=1)}
        if not _is_nested(template):
            break
    return {role for role, names in _NAMES.items() if not words.isdisjoint(names.split())}


def _is_nested(template: Tree) -> bool:
    """As `Binop (Plus, a, b)` and `Const (Int n)` are, where the inner name says which."""
    return not {"x", "f", "s", "t", "xs", "args"}.intersection(holes(template))
