"""`terzetto repl`"""

import os
import re
import signal
import sys
from collections.abc import Iterator
from typing import Any

import click

from common.errors import ProgramError
from common.source import Source
from common.switches import SCOPINGS, Switches
from terzetto.cli import options
from terzetto.cli.prompting import Lines, Terminal, user_of
from terzetto.languages import language_named
from terzetto.platforms import end_of_input_keys
from terzetto.running.engine import BACKENDS
from terzetto.running.limits import Limits
from terzetto.study.session import Session, parse_entry
from terzetto.text.diagnostics import inert, render
from terzetto.text.reading import UnreadableFile, read_source, source_of, words_of

_HELP = f"""\
Enter declarations, commands or an expression. An unfinished entry continues on the next line.
  :backend [{"|".join(BACKENDS)}]
  :scoping [{"|".join(SCOPINGS)}]   switching either one silently runs your entries again
  :state                      show every visible name, and what it stands for
  :load FILE                  run a .imp file, and keep its names
  :help, :quit, help, exit    {end_of_input_keys()} quits too; Ctrl-C stops only the entry"""


@click.command()
@options.backend_option()
@options.scoping_as_switches
@options.with_option
@options.limit_options()
def command(backend: str, switches: Switches, extensions: tuple[str, ...], **limits: Any) -> None:
    """Enter .imp declarations, commands and expressions, one at a time."""
    language_named("imp").require_switches(switches)
    session = Session(
        backend, switches, Limits(**limits), language_named("imp").extended(extensions).extensions
    )
    interactive = sys.stdin.isatty() and sys.stdout.isatty()
    if interactive:
        print("Terzetto. Type help for the commands, or exit to leave.")
    _Repl(session, user_of(interactive, session.grammar)).loop()


class _Repl:
    def __init__(self, session: Session, user: Terminal | Lines) -> None:
        self.session = session
        self.user = user
        self.count = 0
        self.interruptible = False

    def loop(self) -> None:
        found = signal.signal(signal.SIGINT, self.interrupt)
        try:
            self.take_entries()
        finally:
            signal.signal(signal.SIGINT, found)

    def interrupt(self, *_: object) -> None:
        """Once for each entry: a second Ctrl-C, while the first unwinds, would end the session."""
        if self.interruptible:
            self.interruptible = False
            raise KeyboardInterrupt

    def take_entries(self) -> None:
        while True:
            try:
                self.interruptible = True
                while self.take_entry():
                    pass
                return
            except KeyboardInterrupt:
                print("interrupted; the state is as it was before this entry", file=sys.stderr)

    def take_entry(self) -> bool:
        """False when the user has finished."""
        try:
            text = self.user.entry(f"{self.session.backend}, {self.session.switches.scoping}> ")
            if text is None or (text := self.spelt_out(text)).strip() in (":quit", ":q", ":exit"):
                return False
            self.respond(text)
        except ProgramError as error:
            print(render(error), file=sys.stderr)
        except UnreadableFile as error:
            print(inert(str(error)), file=sys.stderr)
        return True

    def spelt_out(self, text: str) -> str:
        """`help` and `exit`, as other REPLs take them, unless the user has declared that name."""
        bare = re.fullmatch(r"\s*(help|exit|quit)\s*(\(\s*\))?\s*;?\s*", text)
        return f":{bare[1]}" if bare and bare[1] not in self.session.names() else text

    def respond(self, text: str) -> None:
        word, _, argument = text.replace("\t", " ").strip().partition(" ")
        argument = argument.strip()
        if word in (":backend", ":scoping"):
            self.switch(word[1:], argument)
        elif word == ":state":
            for name, shown in self.session.state().items():
                print(f"{name}: {shown}")
        elif word == ":load":
            self.load(argument.strip("\"'"))
        elif word == ":help":
            print(_HELP)
        elif word.startswith(":"):
            print(f"there is no command {inert(word)}; :help lists them", file=sys.stderr)
        elif word:
            self.count += 1
            self.run(source_of(text.rstrip(), f"<entry {self.count}>"))

    def load(self, path: str) -> None:
        if not path.lower().endswith(".imp"):
            raise UnreadableFile(":load takes the name of a .imp file")
        self.run(read_source(os.path.expanduser(path)))

    def run(self, source: Source) -> None:
        self.session.enter(
            parse_entry(source, self.session.grammar), self.input(), options.write_now, _note
        )

    def input(self) -> Iterator[str]:
        while (line := self.user.line()) is not None:
            yield from words_of(line)

    def switch(self, setting: str, choice: str) -> None:
        settings = {"backend": self.session.backend, "scoping": self.session.switches.scoping}
        choices = BACKENDS if setting == "backend" else SCOPINGS
        if choice in choices:
            settings[setting] = choice
            switches = Switches(settings["scoping"])
            self.session, errors = self.session.switched(settings["backend"], switches)
            for error in errors:
                print(f"this entry has no effect now:\n{render(error)}", file=sys.stderr)
        elif choice:
            print(f"the {setting} is one of {', '.join(choices)}", file=sys.stderr)
        else:
            print(settings[setting])


def _note(text: str) -> None:
    print(f"note: {inert(text)}", file=sys.stderr)
