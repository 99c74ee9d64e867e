"""From any language to the notations that `convert` writes."""

from collections.abc import Callable

from common.source import Source
from common.switches import STATIC, Switches
from common.syntax import Block
from terzetto.languages import Language, NotApplicable, json_tree
from terzetto.languages.imp import grammar_of
from terzetto.languages.imp import printer as imp_printer
from terzetto.languages.ocaml import printer as ocaml_printer

PRINTERS: dict[str, Callable[[Block], str]] = {
    "imp": imp_printer.print_block,
    "ocaml": ocaml_printer.print_block,
    "json": json_tree.print_block,
}
TARGETS = (*PRINTERS, "python", "kernel")


def convert_source(source: Source, language: Language, to: str, switches: Switches = STATIC) -> str:
    if to not in TARGETS:
        raise ValueError(f"to must be one of {', '.join(TARGETS)}, not {to!r}")
    if switches != STATIC and to != "python":
        raise NotApplicable(
            f"a scoping does not apply to `convert --to {to}`: only Python is written for one"
        )
    if to == "kernel":
        return _to_kernel(source, language)
    language.require_back_ends(f"convert --to {to}")
    program = language.parse(source)
    if to == "imp":
        return imp_printer.print_block(program.as_block(), grammar_of(program.extensions))
    if to != "json" and language.extensions:  # OCaml and Python have only the lecture's constructs
        program = program.translation or program
        language.extensions.require_translated(program.trees(), to)
    if to == "python":
        from terzetto.languages.python import print_program

        return print_program(program, switches)
    return PRINTERS[to](program.as_block())


def _to_kernel(source: Source, language: Language) -> str:
    if language.name != "oz":
        raise NotApplicable(
            f"`convert --to kernel` does not apply to {language.name}: "
            "only Oz is translated into the kernel language"
        )
    return language.parse(source).kernel_text()
