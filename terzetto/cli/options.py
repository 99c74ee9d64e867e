"""Options and file handling that the commands share."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial, wraps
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


class WholeNumber(click.types.IntParamType):
    """Click's own range would put `x>=1` in the help and in its errors."""

    def __init__(self, least: int) -> None:
        self.least = least

    @override
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        with suppress(ValueError):
            if int(value) >= self.least:
                return int(value)
        self.fail(f"give a whole number of at least {self.least}, not {value!r}", param, ctx)


POSITIVE = WholeNumber(1)
SCOPING_HELP = (
    "A function looks up non-local names where it was defined (static), or where it is called "
    "(dynamic)."
)

language_option = click.option(
    "--language",
    type=click.Choice([language.name for language in LANGUAGES]),
    help="The program's language.  [default: what the file's extension says; imp for `-`]",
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
    type=POSITIVE,
    metavar="N",
    default=MAX_STEPS,
    show_default=True,
    help="Stop recording after this many steps.",
)
with_option = click.option(
    "--with",
    "extensions",
    metavar="FILE.py",
    multiple=True,
    help="Add the constructs that this Python file defines. A name, such as `arrays`, adds an "
    "extension that comes with Terzetto. You can repeat this option.",
)
compiled_option = click.option(
    "--compiled", is_flag=True, help="Compare the compiler with the back ends too."
)
format_option = click.option(
    "--format",
    type=click.Choice(("imp", "ocaml", "json")),
    help="The notation in which the command is given each program.  [default: imp]",
)
seed_option = click.option(
    "--seed",
    default=0,
    metavar="N",
    show_default=True,
    help="The seed for random choices. The same seed gives the same programs.",
)
jobs_option = click.option(
    "--jobs",
    type=POSITIVE,
    metavar="N",
    help="How many processes to use.  [default: one for each core]",
)
scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Do the work on the Dask cluster at this address."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of text.")


class _Backend(click.Choice[str]):
    @override
    def get_invalid_choice_message(self, value: Any, ctx: click.Context | None) -> str:
        message = super().get_invalid_choice_message(value, ctx)
        reason = " This command needs one of the three back ends. Only `run` can use the compiler."
        return message + reason if value == COMPILED else message


def backend_option(*, compiled: bool = False) -> Callable[[Command], Command]:
    return click.option(
        "--backend",
        type=_Backend((*BACKENDS, COMPILED) if compiled else BACKENDS),
        default="iterative",
        show_default=True,
        help="The back end that runs the program.",
    )


def scoping_option() -> Callable[[Command], Command]:
    return click.option(
        "--scoping",
        type=click.Choice(SCOPINGS),
        default="static",
        show_default=True,
        help=SCOPING_HELP,
    )


_SWITCH_HELP = {
    "binding": "A function that is passed, stored or returned gets its environment at that moment "
    "(deep), or when it is called (shallow).",
    "passing": "How to pass the parameters that have no mode written.",
    "order": "Whether operands, arguments and the two sides of an assignment are evaluated from "
    "the left or from the right.",
}
_SWITCH_DEFAULTS = {
    "binding": "deep under static scoping, shallow under dynamic",
    "passing": "value",
    "order": "left",
}


def pseudocode_options(
    default: str = "{}", *, hidden: bool = False
) -> Callable[[Command], Command]:
    """--binding, --passing and --order, each of which arrives as None if it is not given.

    `default` says in the help what happens then, with `{}` for the language's own default.
    """

    def decorate(command: Command) -> Command:
        for name, choices in reversed(CHOICES.items()):
            otherwise = default.format(_SWITCH_DEFAULTS[name])
            text = f"For pseudocode. {_SWITCH_HELP[name]}  [default: {otherwise}]"
            option = click.option(f"--{name}", type=click.Choice(choices), help=text, hidden=hidden)
            command = option(command)
        return command

    return decorate


def switch_options(command: Callable[..., Any], *, hidden: bool = False) -> Callable[..., Any]:
    """Those and --scoping, which arrive together as `switches`."""

    @wraps(command)
    def with_switches(**given: Any) -> Any:
        switches = Switches(*(given.pop(name) for name in Switches._fields))
        return command(switches=switches, **given)

    return scoping_option()(pseudocode_options(hidden=hidden)(with_switches))


# A command that takes no pseudocode does not list its switches, but says why it refuses them.
scoping_as_switches = partial(switch_options, hidden=True)


def limit_options(fuel: int | None = None) -> Callable[[Command], Command]:
    """--fuel, --max-depth and --max-bits, which arrive under the names that `Limits` takes."""
    limits = (
        ("--max-bits", MAX_BITS, "Fail if a multiplication gives a number of more bits than this."),
        ("--max-depth", MAX_DEPTH, "Fail if calls are nested more deeply than this."),
        ("--fuel", fuel, "Stop after this many ticks. Each call and each round of a loop is one."),
    )

    def decorate(command: Command) -> Command:
        for flag, default, text in limits:
            command = click.option(
                flag,
                type=WholeNumber(0),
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
        print(
            f"The program is waiting for input. Type it, or press {keys} to end it:",
            file=sys.stderr,
        )
    yield from stream_words(cast(BufferedIOBase, sys.stdin.buffer))


def write_now(text: str) -> None:
    sys.stdout.write(text)
    sys.stdout.flush()


def print_json(value: object) -> None:
    from terzetto.text.json_text import json_text

    print(json_text(value), flush=True)
