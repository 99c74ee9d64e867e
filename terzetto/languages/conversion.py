"""From any language to the notations that `convert` writes."""

from common.run import SCOPINGS
from common.source import Source
from terzetto.languages import Language, NotApplicable, json_tree
from terzetto.languages.imp import printer as imp_printer
from terzetto.languages.ocaml import printer as ocaml_printer

PRINTERS = {
    "imp": imp_printer.print_block,
    "ocaml": ocaml_printer.print_block,
    "json": json_tree.print_block,
}
TARGETS = (*PRINTERS, "python", "kernel")


def convert_source(source: Source, language: Language, to: str, scoping: str = "static") -> str:
    if to not in TARGETS:
        raise ValueError(f"to must be one of {', '.join(TARGETS)}, not {to!r}")
    if scoping not in SCOPINGS:
        raise ValueError(f"scoping must be 'static' or 'dynamic', not {scoping!r}")
    if scoping != "static" and to != "python":
        raise NotApplicable(
            f"a scoping does not apply to `convert --to {to}`: only Python is written for one"
        )
    if to == "kernel":
        return _to_kernel(source, language)
    language.require_back_ends(f"convert --to {to}")
    if to == "python":
        from terzetto.languages.python import print_program

        return print_program(language.parse(source), scoping)
    return PRINTERS[to](language.parse(source).as_block())


def _to_kernel(source: Source, language: Language) -> str:
    if language.name != "oz":
        raise NotApplicable(
            f"`convert --to kernel` does not apply to {language.name}: "
            "only Oz is translated into the kernel language"
        )
    return language.parse(source).kernel_text()
