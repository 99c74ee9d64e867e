"""Hypothesis strategies for syntax trees of every shape, sensible or not."""

from hypothesis import strategies as st

from common import syntax as s
from common.operators import PRIMITIVES

names = st.sampled_from(["a", "b", "f", "città"])
texts = st.text(st.sampled_from('a "\\\n\t#“”–\xa0(*)é\x1b'), max_size=5)


def tuples(strategy, most=2, least=0):
    return st.lists(strategy, min_size=least, max_size=most).map(tuple)


def expressions(depth):
    leaves = st.builds(s.Literal, st.integers(-2, 3) | st.booleans()) | st.builds(s.Name, names)
    if depth == 0:
        return leaves
    inner = EXPRESSIONS[depth - 1]
    return st.one_of(
        leaves,
        st.builds(s.Unary, st.sampled_from(list(PRIMITIVES.unary)), inner),
        st.builds(s.Binary, st.sampled_from(list(PRIMITIVES.binary)), inner, inner),
        st.builds(s.Content, inner),
        st.builds(s.If, inner, inner, inner),
        st.builds(s.Let, names, inner, inner),
        functions(depth - 1),
        st.builds(s.Rec, names, functions(depth - 1)),
        st.builds(s.Apply, inner, tuples(inner)),
        st.builds(s.New, inner),
        procedures(depth - 1),
    )


def functions(depth):
    return st.builds(s.Fun, tuples(names), EXPRESSIONS[depth])


def procedures(depth):
    return st.builds(s.Proc, tuples(names), BLOCKS[depth])


def commands(depth):
    expression = EXPRESSIONS[depth]
    simple = st.one_of(
        st.builds(s.Print, tuples(expression | texts, least=1)),
        st.builds(s.Assign, expression, expression),
        st.builds(s.Call, expression, tuples(expression)),
        st.builds(s.Read, texts, expression),
        st.builds(s.Skip),
    )
    if depth == 0:
        return simple
    inner = tuples(COMMANDS[depth - 1])
    compound = st.builds(s.IfCommand, expression, inner, inner) | st.builds(
        s.While, expression, inner
    )
    return simple | compound | BLOCKS[depth - 1]


def blocks(depth):
    code = functions(depth) | procedures(depth - 1) if depth else functions(depth)
    plain = st.builds(s.Declaration, names, EXPRESSIONS[depth] | st.builds(s.New, EXPRESSIONS[0]))
    group = st.builds(s.Declaration, names, code)
    section = st.builds(s.Section, tuples(plain), tuples(group), tuples(COMMANDS[depth]))
    return st.builds(s.Block, tuples(section, most=3, least=1))


EXPRESSIONS, COMMANDS, BLOCKS = [], [], []
for _depth in range(3):
    EXPRESSIONS.append(expressions(_depth))
    COMMANDS.append(commands(_depth))
    BLOCKS.append(blocks(_depth))

programs = BLOCKS[-1]


def soups(words):
    """Texts that are nearly right, which reach further into a parser than random ones."""
    return st.lists(st.sampled_from(words), max_size=14).map(" ".join)
