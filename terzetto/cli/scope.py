"""`terzetto scope`"""

import sys
from typing import Any

import click

from common.errors import ProgramError
from common.source import Source, Span
from common.switches import CHOICES, Switches
from terzetto.cli import options
from terzetto.running.limits import DIFF_FUEL, LIMIT_KINDS, Limits
from terzetto.study.lookups import Divergence, Found, search_for_divergence
from terzetto.study.scopes import Scopes, analyse
from terzetto.text.diagnostics import brief, excerpt, inert, render
from terzetto.text.reading import Replay

SCOPE_VERSION = 1


@click.command()
@click.argument("file")
@options.with_option
@options.pseudocode_options()
@options.json_option
@options.limit_options(DIFF_FUEL)
@options.language_option
def command(
    file: str, extensions: tuple[str, ...], as_json: bool, language: str | None, **limits: Any
) -> None:
    """Show where each name is defined, and where static and dynamic scoping first differ."""
    switches = Switches(**{name: limits.pop(name) for name in CHOICES})
    source, front_end = options.open_source(file, language, extensions, switches)
    front_end.require_back_ends("scope")
    program = front_end.parse(source)
    scopes = analyse(program)
    bounded = Limits(**limits).for_comparing(1.5)
    divergence, errors = search_for_divergence(
        program, bounded, Replay(options.input_words()), switches=switches
    )
    if slip := next((error for error in errors if error.kind == "extension"), None):
        print(render(slip), file=sys.stderr)
    if as_json:
        cut_short = any(error.kind in (*LIMIT_KINDS, "extension") for error in errors)
        options.print_json(_as_dict(scopes, divergence, cut_short))
    else:
        report = _Report(source)
        print(*report.names(scopes), "", *report.divergence(divergence, errors), sep="\n")


class _Report:
    def __init__(self, source: Source) -> None:
        self.source = source

    def at(self, span: Span) -> str:
        file = "" if span.source is self.source else inert(span.source.name) + ":"
        return f"{file}{span.line}:{span.column}"

    def extent(self, span: Span) -> str:
        if span.start == span.end:
            return "empty"
        opening = span._replace(end=min(span.end, span.start + 400))  # a scope can be megabytes
        return (
            f"{self.at(span)} to {span.end_line}:{span.end_column - 1}, {brief(opening.text, 50)}"
        )

    def names(self, scopes: Scopes) -> list[str]:
        lines = ["Definitions" if scopes.definitions else "Definitions: none"]
        for each in scopes.definitions:
            name = inert(each.name)
            uses = "used at " + ", ".join(map(self.at, each.uses)) if each.uses else "never used"
            lines.append(f"  {name} at {self.at(each.span)}, a {each.kind}; {uses}")
            lines.append(f"    scope: {self.extent(each.scope)}")
            for inner in each.hidden_by:
                hider = f"hidden by {name} at {self.at(inner.span)}"
                lines.append(f"    hole:  {self.extent(inner.scope)} ({hider})")
        lines += ["", "Uses" if scopes.uses else "Uses: none"]
        for use in scopes.uses:
            found = f"bound at {self.at(use.definition.span)}" if use.definition else "free"
            lines.append(f"  {inert(use.name)} at {self.at(use.span)} is {found}")
        free = ", ".join(dict.fromkeys(inert(use.name) for use in scopes.free))
        return [*lines, "", f"Free names: {free or 'none'}"]

    def divergence(self, divergence: Divergence | None, errors: list[ProgramError]) -> list[str]:
        if any(error.kind == "extension" for error in errors):
            return ["The two scopings were not compared, since the program could not be run."]
        if divergence is None:
            until = " in this run"
            if limit := next((error for error in errors if error.kind in LIMIT_KINDS), None):
                until = f" until a limit ended the run: {limit.message}"
            elif errors:
                until = (
                    f" until the run fails at {self.at(errors[0].span)}: {inert(errors[0].message)}"
                )
            return [f"Static and dynamic scoping find the same binding at every look-up{until}."]
        return [
            f"Static and dynamic scoping first differ at look-up {divergence.index + 1:,}, "
            f"of {inert(divergence.name)} at {self.at(divergence.span)}",
            *excerpt(divergence.span),
            f"  static:  {self.binding(divergence.static)}",
            f"  dynamic: {self.binding(divergence.dynamic)}",
        ]

    def binding(self, binding: Found) -> str:
        if binding.binder is None:
            return f"{binding.description}, with no definition in the text"
        return f"{binding.description}, bound at {self.at(binding.binder)}"


def _as_dict(scopes: Scopes, divergence: Divergence | None, cut_short: bool) -> dict[str, Any]:
    return {
        "version": SCOPE_VERSION,
        "definitions": [
            {
                "name": each.name,
                "kind": each.kind,
                "span": each.span.as_dict_with_file(),
                "scope": each.scope.as_dict_with_file(),
                "holes": [
                    {
                        "span": inner.scope.as_dict_with_file(),
                        "hidden_by": inner.span.as_dict_with_file(),
                    }
                    for inner in each.hidden_by
                ],
            }
            for each in scopes.definitions
        ],
        "uses": [
            {
                "name": use.name,
                "span": use.span.as_dict_with_file(),
                "definition": use.definition.span.as_dict_with_file() if use.definition else None,
            }
            for use in scopes.uses
        ],
        "free": list(dict.fromkeys(use.name for use in scopes.free)),
        "parting": divergence and _divergence_as_dict(divergence),
        "cut_short": cut_short,
    }


def _divergence_as_dict(divergence: Divergence) -> dict[str, Any]:
    def binding(found: Found) -> dict[str, Any]:
        return {
            "definition": found.binder and found.binder.as_dict_with_file(),
            "value": found.denoted,
            "content": found.content,
        }

    return {
        "name": divergence.name,
        "span": divergence.span.as_dict_with_file(),
        "static": binding(divergence.static),
        "dynamic": binding(divergence.dynamic),
    }
