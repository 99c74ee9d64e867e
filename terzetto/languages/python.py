"""`convert --to python`: what each language's module must run, and print as `run` does."""

from functools import partial

from common.switches import Switches
from common.syntax import Block, Expression, Print, Section, Unary
from terzetto.compiler.module import Dialect, write_module
from terzetto.compiler.translation import Declared, Ending
from terzetto.languages.block.program import BlockFile, answer
from terzetto.languages.block.queries import Query
from terzetto.languages.program import Program, prints
from terzetto.languages.varlang import doubles
from terzetto.languages.varlang.program import VarlangFile
from terzetto.text.diagnostics import inert


def print_program(program: Program, switches: Switches) -> str:
    programs: list[tuple[Block, Ending]]
    if isinstance(program, VarlangFile):
        programs = [(_printing(each), _nothing) for each in program.expressions]
        dialect = Dialect(_float, doubles.IN_PYTHON, doubles.__name__)
    elif isinstance(program, BlockFile):
        programs = [(query.block, partial(_answer, query)) for query in program.queries]
        dialect = Dialect(failure="false.\n")
    else:
        block = program.as_block()
        ending: Ending = _nothing if prints(block) else partial(_variables, program)
        programs, dialect = [(block, ending)], Dialect()
    return write_module(program.source.name, programs, switches, program.primitives, dialect)


def _nothing(declared: Declared) -> list[str]:
    return []


def _variables(program: Program, declared: Declared) -> list[str]:
    latest = [each for each in dict(declared).items() if program.written_name(each[0]) is not None]
    return [f"_print({inert(name) + ' ='!r}, {content})" for name, content in latest if content]


def _answer(query: Query, declared: Declared) -> list[str]:
    pieces = answer(query, [(name, content) for name, content in declared if content])
    items = [piece if position % 2 else repr(piece) for position, piece in enumerate(pieces)]
    return [f"_print({', '.join(items)}, between='')"]


def _printing(expression: Expression) -> Block:
    span = expression.span
    command = Print((Unary(doubles.PRINTED, expression, span=span),), span=span)
    return Block((Section(commands=(command,)),), span=span)


def _float(double: doubles.Double) -> str:
    return repr(double.value).replace("inf", "1e999")
