"""`terzetto rule`"""

import os
from difflib import get_close_matches

import click
from rich import box
from rich.console import Console
from rich.syntax import Syntax
from rich.table import Table

from terzetto.cli import complain
from terzetto.cli.display import show_rich
from terzetto.engine import BACKENDS
from terzetto.study.rule_source import RuleSource, all_rules, rules_called

_NARROWEST_FOR_COLUMNS = 132
_WIDE_ENOUGH = 320  # for three columns with no line wrapped


@click.command()
@click.argument("name", required=False)
def command(name: str | None) -> int:
    """Show a rule in the three back ends. With no NAME, list the rules."""
    if name is None:
        for rule in all_rules():
            print(f"{rule.name:20}{rule.function:8}{' '.join(rule.also_called)}".rstrip())
        return 0
    rules = rules_called(name)
    if not rules:
        words = [
            word for rule in all_rules() for word in (rule.name, rule.function, *rule.also_called)
        ]
        close = "".join(f"did you mean `{word}`? " for word in get_close_matches(name, words, n=1))
        return complain(f"there is no rule `{name}`; {close}`terzetto rule` lists them")
    console = Console()
    if not console.is_terminal and "COLUMNS" not in os.environ:
        console = Console(width=_WIDE_ENOUGH)
    for rule in rules:
        _show(rule, console)
    return 0


def _show(rule: RuleSource, console: Console) -> None:
    side_by_side = console.width >= _NARROWEST_FOR_COLUMNS
    for backends in [BACKENDS] if side_by_side else [(backend,) for backend in BACKENDS]:
        table = Table(box=box.MINIMAL, show_edge=False, pad_edge=False, expand=True)
        for backend in backends:
            table.add_column(f"{backend}/{rule.file}", ratio=1, overflow="fold")
        table.add_row(*(_highlighted(rule.text(backend)) for backend in backends))
        show_rich(table, console)
    if not side_by_side:
        print(f"From {_NARROWEST_FOR_COLUMNS} columns on, the three stand side by side.")


def _highlighted(code: str) -> Syntax:
    return Syntax(code, "python", theme="ansi_dark", word_wrap=True, background_color="default")
