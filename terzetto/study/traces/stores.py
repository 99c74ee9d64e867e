"""Numbered stores. The back ends update one store in place, and a derivation speaks of many."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from common.host.overriding import override
from common.store import Store
from common.values import Denotable, Location
from terzetto.watching.events import Observer

_MOST_SPELT_OUT = 8  # locations


@dataclass(eq=False)
class Version:
    """A store at one moment: the one `before`, with a location `written` or with some `ended`.

    Only a small store has its `contents`, or a run would take the square of its length.
    """

    before: Version | None
    contents: dict[int, Denotable] | None
    written: tuple[int, Denotable] | None = None
    allocates: bool = False
    ended: tuple[int, ...] = ()
    is_on_the_heap: bool = False
    name: str = ""


def _written(before: Version, number: int, value: Denotable, allocates: bool) -> Version:
    contents = None
    if before.contents is not None and len(before.contents) + allocates <= _MOST_SPELT_OUT:
        contents = before.contents | {number: value}
    return Version(before, contents, (number, value), allocates)


class StoreNames(Observer):
    """Names each version when it is first used, σ0, σ1 and so on, and tells `define` what it is."""

    def __init__(
        self, show: Callable[[Denotable], str], define: Callable[[str, str], None]
    ) -> None:
        self._show = show
        self._define = define
        self._empty = Version(None, {})
        self._versions: dict[Store, Version] = {}
        self._ended: dict[Store, list[int]] = {}  # since that version, the oldest first
        self._count = 0

    @override
    def allocated(self, store: Store, location: Location, value: Denotable) -> None:
        self._versions[store] = _written(self._version(store), location.number, value, True)
        self._versions[store].is_on_the_heap = location.content is not None

    @override
    def updated(self, store: Store, location: Location, value: Denotable) -> None:
        self._versions[store] = _written(self._version(store), location.number, value, False)

    @override
    def ended(self, store: Store, locations: Sequence[Location]) -> None:
        self._ended.setdefault(store, [])[:0] = [location.number for location in locations]

    @override
    def forked(self, store: Store, fork: Store) -> None:
        self._versions[fork] = self._version(store)

    def _version(self, store: Store) -> Version:
        version, ended = self._versions.get(store, self._empty), self._ended.pop(store, [])
        # To end what was only allocated is to have the earlier store again, as expressions must.
        while ended and version.allocates and not version.is_on_the_heap and version.before:
            version = version.before
            ended.pop()
        if ended:
            left = version.contents and {
                number: value for number, value in version.contents.items() if number not in ended
            }
            version = Version(version, left, ended=tuple(ended))
        self._versions[store] = version
        return version

    def of(self, store: Store) -> str:
        newest = self._version(store)
        unnamed: list[Version] = []
        version: Version | None = newest
        while version is not None and not version.name:
            # An array's cells are made together, so the stores between them need no name.
            if not (unnamed and unnamed[-1].is_on_the_heap and version.is_on_the_heap):
                unnamed.append(version)
            version = version.before
        for version in reversed(unnamed):
            version.name = f"σ{self._count}"
            self._count += 1
            self._define(version.name, self._meaning(version))
        return newest.name

    def _meaning(self, version: Version) -> str:
        forms = []
        if version.before and version.written:
            before, writes = version.before, [version.written]
            while not before.name and before.before and before.written:
                writes.append(before.written)
                before = before.before
            writes.reverse()
            more = "…" * (len(writes) > _MOST_SPELT_OUT)
            del writes[_MOST_SPELT_OUT - 1 : -1]
            *first, last = [f"[{self._show(value)}/ℓ{number}]" for number, value in writes]
            forms.append(f"{before.name}{''.join(first)}{more}{last}")
        elif version.before:
            ended = ", ".join([f"ℓ{number}" for number in version.ended])
            forms.append(f"{version.before.name} less {ended}")
        if version.contents is not None:
            cells = [f"ℓ{number} ↦ {self._show(each)}" for number, each in version.contents.items()]
            forms.append(f"{{{', '.join(cells)}}}")
        return " = ".join(forms)
