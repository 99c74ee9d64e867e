"""`terzetto rule`"""

import textwrap
from difflib import get_close_matches

import click
from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.syntax import Syntax
from rich.table import Table

from terzetto.chapters import PSEUDOCODE
from terzetto.cli import complain
from terzetto.cli.display import show_rich
from terzetto.cli.options import with_option
from terzetto.extensions.loading import load
from terzetto.languages import language_named
from terzetto.running.engine import BACKENDS
from terzetto.study.rule_source import RuleSource, all_rules, rules_called

_GAP = 3  # between columns


@click.command()
@click.argument("name", required=False)
@with_option
@click.option(
    "--language",
    type=click.Choice(["imp", "pseudo"]),
    help="The language whose rules to show.  [default: imp, or pseudo if only it has the rule]",
)
def command(name: str | None, extensions: tuple[str, ...], language: str | None) -> int:
    """Show a rule in the three back ends. With no NAME, list the rules."""
    added = language_named(language or "imp").extended(extensions).extensions
    if language == "pseudo":
        added = load(PSEUDOCODE)
    if name is None:
        for rule in all_rules(added):
            print(f"{rule.name:25}{rule.function:11}{' '.join(rule.also_called)}".rstrip())
        return 0
    rules = rules_called(name, added)
    if not rules and not language:
        rules = rules_called(name, load(PSEUDOCODE))
    if not rules:
        words = [
            word
            for rule in all_rules(added)
            for word in (rule.name, rule.function, *rule.also_called)
        ]
        close = "".join(f"did you mean `{word}`? " for word in get_close_matches(name, words, n=1))
        return complain(f"there is no rule `{name}`; {close}`terzetto rule` lists them")
    console = Console()
    for rule in rules:
        _show(rule, console)
    return 0


def _show(rule: RuleSource, console: Console) -> None:
    """As many back ends side by side as fit with no line broken, and the others below."""
    rows: list[dict[str, str]] = []
    room = 0
    for style in sorted(rule.code, key=[*BACKENDS, *rule.code].index):
        heading, code = rule.file(style), _folded(rule.untyped(style), console.width)
        width = max(map(cell_len, [heading, *code.splitlines()]))
        if width > room:
            rows.append({})
            room = console.width
        rows[-1][heading] = code
        room -= width + _GAP
    for row in rows:
        table = Table(*row, box=box.MINIMAL, show_edge=False, pad_edge=False)
        table.add_row(*map(_highlighted, row.values()))
        show_rich(table, console)
        print()
    if "primitive" not in rule.code:
        for backend in (each for each in BACKENDS if each not in rule.code):
            print(f"`{rule.name}` has no {backend} rule yet.")


def _folded(code: str, width: int) -> str:
    """What is too long for a line goes on under it, indented further."""
    lines = []
    for line in code.splitlines():
        indent = " " * min(len(line) - len(line.lstrip()) + 4, width // 2)
        lines += textwrap.wrap(line, max(2, width), subsequent_indent=indent) or [""]
    return "\n".join(lines)


def _highlighted(code: str) -> Syntax:
    return Syntax(code, "python", theme="ansi_dark", background_color="default")
