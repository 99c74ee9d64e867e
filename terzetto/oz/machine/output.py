"""A program's output, in which a browsed value is live: it shows what is bound later, too."""

from collections import deque
from collections.abc import Callable

from terzetto.oz.kernel.display import show
from terzetto.oz.kernel.store import deref
from terzetto.oz.kernel.values import Record, Term, Variable


class _Browsed:
    def __init__(self, term: Term) -> None:
        self.term = term
        self._unexplored = [term]
        self._explored: set[Record] = set()

    def is_complete(self) -> bool:
        """Whether it has no unbound variable left. The search goes on from where it stopped."""
        while self._unexplored:
            term = deref(self._unexplored[-1])
            if type(term) is Variable:
                return False
            self._unexplored.pop()
            if type(term) is Record and term not in self._explored:
                self._explored.add(term)
                self._unexplored += reversed(term.fields)
        return True


class Output:
    """Lines keep the order of their calls, so text waits behind a value that may still grow."""

    def __init__(self, write: Callable[[str], object]) -> None:
        self._write = write
        self._waiting: deque[str | _Browsed] = deque()

    def write(self, text: str) -> None:
        self._waiting.append(text)
        self.write_what_is_complete()

    def browse(self, term: Term) -> None:
        self._waiting.append(_Browsed(term))
        self.write_what_is_complete()

    def write_what_is_complete(self) -> None:
        waiting = self._waiting
        while waiting and (isinstance(waiting[0], str) or waiting[0].is_complete()):
            self._write_first()

    def write_all(self) -> None:
        while self._waiting:
            self._write_first()

    def _write_first(self) -> None:
        first = self._waiting[0]
        text = first if isinstance(first, str) else show(first.term) + "\n"
        self._waiting.popleft()  # only now, or Ctrl-C during a long `show` would lose the line
        self._write(text)
