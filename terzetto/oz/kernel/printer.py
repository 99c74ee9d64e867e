"""Kernel statements as Oz text, which reads back as the same statements."""

from collections.abc import Sequence
from typing import cast

from terzetto.languages.nesting import descend, indentation
from terzetto.oz.kernel import statements as kernel
from terzetto.oz.kernel.display import feature_prefixes, show_simple
from terzetto.oz.kernel.spelling import quote
from terzetto.oz.kernel.statements import Constant, Operand, Statement
from terzetto.oz.kernel.values import CONS, Feature, Literal, Record, Term, is_pair

# Text, with how far it is indented.
_Lines = list[tuple[int, str]]


def indented(statement: Statement) -> str:
    return "".join(f"{indentation(level)}{text}\n" for level, text in _lines_of(statement))


def one_line(statement: Statement) -> str:
    return " ".join(text for _, text in _lines_of(statement))


def _lines_of(statement: Statement) -> _Lines:
    lines: _Lines = []
    descend(lambda: _write(statement, 0, lines), lambda: statement.span)
    return lines


def _write(whole: Statement, level: int, lines: _Lines) -> None:
    for statement in kernel.parts_of(whole):
        for part in _layout(statement):
            if isinstance(part, str):
                lines.append((level, part))
            else:
                _write(part, level + 1, lines)


def _layout(statement: Statement) -> list[str | Statement]:
    """Its lines, and between them the statements inside it."""
    match statement:
        case kernel.Local(_, binders, body):
            return [f"local {' '.join(binders)} in", body, "end"]
        case kernel.BindVariables(_, left, right):
            return [f"{left}={right}"]
        case kernel.BindValue(_, target, kernel.ProcedureValue() as procedure):
            return [f"{target}={head_of(procedure)}", procedure.body, "end"]
        case kernel.BindValue(_, target, kernel.RecordValue(label, arity, fields)):
            return [f"{target}={_record(label, arity, fields)}"]
        case kernel.BindValue(_, target, Constant() as constant):
            return [f"{target}={_operand(constant)}"]
        case kernel.If(_, condition, then, otherwise):
            return [f"if {condition} then", then, "else", otherwise, "end"]
        case kernel.Case(_, subject, pattern, then, otherwise):
            return [f"case {subject} of {_pattern(pattern)} then", then, "else", otherwise, "end"]
        case kernel.Apply(_, procedure_name, arguments):
            return [f"{{{' '.join(map(_operand, (procedure_name, *arguments)))}}}"]
        case kernel.Spawn(_, body):
            return ["thread", body, "end"]
        case kernel.Try(_, body, catch):
            return ["try", body, *_layout(catch)]
        case kernel.Catch(_, name, handler):
            return [f"catch {name} then", handler, "end"]
        case kernel.Raise(_, exception):
            return [f"raise {exception} end"]
    return ["skip"]


def head_of(procedure: kernel.ProcedureValue) -> str:
    return f"proc {{{' '.join(('$', *procedure.parameters))}}}"


def _pattern(pattern: kernel.Pattern) -> str:
    if isinstance(pattern, Constant):
        return _operand(pattern)
    return _record(pattern.label, pattern.arity, pattern.names, pattern.open)


def _record(
    label: Literal, arity: Sequence[Feature], fields: Sequence[Operand], is_open: bool = False
) -> str:
    texts = [_operand(field) for field in fields]
    if not is_open and (is_pair(label, arity) or (label, arity) == (CONS, (1, 2))):
        return cast(str, label).join(texts)
    texts = [prefix + text for prefix, text in zip(feature_prefixes(arity), texts, strict=True)]
    return f"{show_simple(label)}({' '.join(texts + ['...'] * is_open)})"


def _operand(operand: Operand) -> str:
    if isinstance(operand, str):
        return operand
    if operand.name:
        return operand.name
    if not isinstance(operand.value, Record):
        return show_simple(operand.value)
    characters = []
    rest: Term = operand.value
    while isinstance(rest, Record):
        code, rest = rest.fields
        characters.append(chr(cast(int, code)))
    return quote("".join(characters), '"')
