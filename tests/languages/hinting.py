"""A student who makes slips, and one who does just what each hint says."""

import re

import terzetto
from common import syntax
from common.source import Source
from common.traversal import walk
from terzetto.languages.imp.parser import parse_block

PLACE = r"line (\d+), column (\d+)"


def replaced(source, span, new):
    return source[: span.start] + new + source[span.end :]


def slips_in(source):
    """Each slip that can be made in this program: its kind, and the program with it."""
    nodes = list(walk(parse_block(Source(source))))
    for node in nodes:
        for kind, span, new in _slips_at(node, source):
            yield kind, replaced(source, span, new)


def _slips_at(node, source):
    span, text = node.span, node.span.text
    match node:
        case syntax.Content():
            yield "no !", span, text[1:]
        case syntax.Name() if source[span.end] != "(" and source[span.start - 1] != "!":
            yield "needless !", span, f"!{text}"
        case syntax.New() if text.startswith("new"):
            yield "no new", span, text.removeprefix("new ")
        case syntax.Declaration(_, syntax.New(initial)) if text.startswith("var"):
            yield "const for var", span, "const" + text.removeprefix("var")
            if initial.span.text == "0":
                yield "no first value", span, f"var {node.name};"
            yield "a type", span, "int" + text.removeprefix("var")
        case syntax.Declaration(name, syntax.Fun(parameters, body)) if text.startswith("fun"):
            head, body = f"({', '.join(parameters)})", body.span.text
            yield "const for fun", span, f"const {name} = fun {head} -> {body};"
            yield "split group", span, f"{text}\nvar gap = 0;"
            yield "split group", span, f"{text}\nskip;"
            yield "braces", span, f"fun {name}{head} {{\n  return {body};\n}}"
            yield "return", span, f"fun {name}{head} = return {body};"
        case syntax.Declaration(name, syntax.Proc()) if text.startswith("proc"):
            yield "const for proc", span, text.replace(name, "", 1).join((f"const {name} = ", ";"))
        case syntax.If(guard, syntax.Literal(True), other):
            yield "short circuit", span, f"{guard.span.text} or {other.span.text}"
        case syntax.If(guard, syntax.Literal(False), other):
            yield "short circuit", span, f"not {guard.span.text} and {other.span.text}"
        case syntax.IfCommand() | syntax.While():
            word = "do" if isinstance(node, syntax.While) else "then"
            yield "then or do", span, text.replace("{", f"{word} {{", 1)
        case syntax.Assign(target, syntax.Binary(sign, left, right)):
            if left.span.text == f"!{target.span.text}":
                yield "+=", span, f"{target.span.text} {sign}= {right.span.text};"
                if right.span.text == "1":
                    yield "++", span, f"{target.span.text}{sign}{sign};"
        case syntax.Print() if '"' in text:
            yield "joined text", span, re.sub(r'(?<="),|,(?= ")', " +", text)


def obeyed(source, error):
    """The program after the edit that the hint names."""
    hint = error.hint or ""

    def offset(line, column):
        return sum(len(each) + 1 for each in source.split("\n")[: int(line) - 1]) + int(column) - 1

    def extent(quoted, start=None):
        pattern = r"(?:\s|#.*)*".join(
            "(?s:.*?)" if word == "…" else re.escape(word) for word in quoted.split()
        )
        pattern = re.compile(pattern)
        return (pattern.search(source) if start is None else pattern.match(source, start)).span()

    edits = [
        (*extent(old, offset(line, column)), new)
        for new, old, line, column in re.findall(rf"`([^`]*)` in place of `(.*?)` at {PLACE}", hint)
    ]
    if found := re.match(r"write `(!\w+)` for its content", hint):
        edits = [(error.span.start, error.span.end, found[1])]
    elif hint.endswith("takes no `!`"):
        edits = [(error.span.start, error.span.end, "")]
    elif found := re.search(rf"move `(.*)` (before|after the declaration at) {PLACE}", hint):
        start, end = extent(found[1])
        to = offset(found[3], found[4])
        if found[2] != "before":
            tree = walk(parse_block(Source(source)))
            to = max(n.span.end for n in tree if n.span.start == to)
        edits = [(start, end, ""), (to, to, f" {source[start:end]} ")]
    assert edits, f"{error}; hint: {hint}\n{source}"
    for start, end, new in sorted(edits, reverse=True):
        source = source[:start] + new + source[end:]
    return source


def mended(source, allowed=None, **options):
    """Obey each hint until the program runs, or fails on the `allowed` line. No hint may undo another."""
    seen = [source]
    while (outcome := terzetto.run(source, **options)).error and outcome.error.line != allowed:
        source = obeyed(source, outcome.error)
        assert source not in seen and len(seen) < 12, "\n----\n".join(seen)
        seen.append(source)
    return source, outcome
