"""Options and file handling that the commands share."""

import sys
from collections.abc import Callable, Iterator, Sequence
from functools import wraps
from io import BufferedIOBase
from typing import Any, TypeVar, cast

import click

from common.host.overriding import override
from common.run import MAX_BITS, MAX_DEPTH
from common.source import Source
from common.switches import CHOICES, SCOPINGS, STATIC, Switches
from terzetto.languages import LANGUAGES, Language, language_named, language_of
from terzetto.running.engine import BACKENDS, COMPILED
from terzetto.running.limits import MAX_STEPS
from terzetto.text.reading import read_source, read_stream, stream_words

Command = TypeVar("Command", bound=Callable[..., Any])

language_option = click.option(
    "--language",
    type=click.Choice([language.name for language in LANGUAGES]),
    help="The language, where the extension does not say; `-` is otherwise read as imp.",
)
fuzzed_language_option = click.option(
    "--language",
    type=click.Choice(["imp", "pseudo"]),
    default="imp",
    show_default=True,
    help="The language of the random programs.",
)
max_steps_option = click.option(
    "--max-steps",
    type=click.IntRange(min=1),
    metavar="N",
    default=MAX_STEPS,
    show_default=True,
    help="The most steps to trace.",
)
with_option = click.option(
    "--with",
    "extensions",
    metavar="FILE.py",
    multiple=True,
    help="Extend the language with this Python file, or with an extension that comes with "
    "Terzetto, given by name. It may be repeated.",
)
compiled_option = click.option("--compiled", is_flag=True, help="Compare the compiler too.")
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of text.")


class _Backend(click.Choice[str]):
    @override
    def get_invalid_choice_message(self, value: Any, ctx: click.Context | None) -> str:
        message = super().get_invalid_choice_message(value, ctx)
        reason = " This command needs a back end's rules; the compiler is for `run`."
        return message + reason if value == COMPILED else message


def backend_option(*, compiled: bool = False) -> Callable[[Command], Command]:
    return click.option(
        "--backend",
        type=_Backend((*BACKENDS, COMPILED) if compiled else BACKENDS),
        default="iterative",
        show_default=True,
        help="Which implementation runs the program.",
    )


def scoping_option() -> Callable[[Command], Command]:
    return click.option(
        "--scoping",
        type=click.Choice(SCOPINGS),
        default="static",
        show_default=True,
        help="Where a body finds its free names: where it was made, or where it is called.",
    )


_SWITCH_HELP = {
    "binding": "Where a function that was passed, stored or returned runs.  "
    "[default: deep under static scoping, shallow under dynamic]",
    "passing": "The mode of each parameter that states none.  [default: value]",
    "order": "Which operand, side of an assignment or argument comes first.  [default: left]",
}


def pseudocode_options(command: Command) -> Command:
    """--binding, --passing and --order, each of which arrives as None if it is not given."""
    for name, choices in reversed(CHOICES.items()):
        text = f"For pseudocode. {_SWITCH_HELP[name]}"
        command = click.option(f"--{name}", type=click.Choice(choices), help=text)(command)
    return command


def switch_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Those and --scoping, which arrive together as `switches`."""

    @wraps(command)
    def with_switches(**given: Any) -> Any:
        switches = Switches(*(given.pop(name) for name in Switches._fields))
        return command(switches=switches, **given)

    return scoping_option()(pseudocode_options(with_switches))


def limit_options(fuel: int | None = None) -> Callable[[Command], Command]:
    """--fuel, --max-depth and --max-bits, which arrive under the names that `Limits` takes."""
    limits = (
        ("--max-bits", MAX_BITS, "The most bits in a product."),
        ("--max-depth", MAX_DEPTH, "The most calls under way at once."),
        ("--fuel", fuel, "The most ticks: one for each call and each round of a loop."),
    )

    def decorate(command: Command) -> Command:
        for flag, default, text in limits:
            command = click.option(
                flag,
                type=click.IntRange(min=0),
                metavar="N",
                default=default,
                show_default=True,
                help=text,
            )(command)
        return command

    return decorate


def open_source(
    path: str, language: str | None, extensions: Sequence[str] = (), switches: Switches = STATIC
) -> tuple[Source, Language]:
    if path == "-":
        source, language = read_stream(sys.stdin.buffer, "<stdin>"), language or "imp"
    else:
        source = read_source(path)
    front_end = language_named(language) if language else language_of(path)
    front_end.require_switches(switches)
    return source, front_end.extended(extensions)


def input_words(*, prompts_are_shown: bool = False) -> Iterator[str]:
    """The program's input, which is standard input."""
    if sys.stdin.isatty() and not prompts_are_shown:  # or the wait would look like a hang
        from terzetto.platforms import end_of_input_keys

        keys = end_of_input_keys()
        print(f"The program reads. Type its input, or {keys} to end it:", file=sys.stderr)
    yield from stream_words(cast(BufferedIOBase, sys.stdin.buffer))


def write_now(text: str) -> None:
    sys.stdout.write(text)
    sys.stdout.flush()


def print_json(value: object) -> None:
    from terzetto.text.json_text import json_text

    print(json_text(value), flush=True)
