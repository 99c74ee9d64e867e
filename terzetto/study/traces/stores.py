"""Numbered stores. The back ends update one store in place, and a derivation speaks of many."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

from common.host.overriding import override
from common.store import Store
from common.values import Denotable, Location, NoValue, Storable

_MOST_SPELT_OUT = 8  # locations

Content = Storable | NoValue


@dataclass(eq=False)
class Version:
    """A store at one moment: the one `before`, with a location `written` or with some `ended`.

    Only a small store has its `contents`, or a run would take the square of its length.
    """

    before: Version | None
    contents: dict[int, Content] | None
    written: tuple[int, Content] | None = None
    allocates: bool = False
    ended: tuple[int, ...] = ()
    name: str = ""


class VersionedStore(Store):
    """A store that knows its version. A fork starts from the same one."""

    def __init__(self, version: Version, keeps: bool) -> None:
        super().__init__(keeps=keeps)
        self._version = version
        self._live: list[int] = []  # what `_allocated` was at that version

    @property
    def version(self) -> Version:
        """Locations that have ended are noticed here, whichever way a back end ends them."""
        ended = self._live[len(self._allocated) :]
        del self._live[len(self._allocated) :]
        version = self._version
        # To end what was only allocated is to have the earlier store again, as expressions must.
        while ended and version.allocates and version.before:
            version = version.before
            ended.pop()
        if ended:
            left = version.contents and {
                number: value for number, value in version.contents.items() if number not in ended
            }
            version = Version(version, left, ended=tuple(ended))
        self._version = version
        return version

    @override
    def allocate(self, value: Content) -> Location:
        before = self.version
        location = super().allocate(value)
        self._live.append(location.number)
        self._version = _written(before, location.number, value, allocates=True)
        return location

    @override
    def update(self, location: Location, value: Content) -> None:
        super().update(location, value)
        self._version = _written(self.version, location.number, value, allocates=False)

    @override
    def fork(self) -> Self:
        forked = super().fork()
        forked._version, forked._live = self.version, []
        return forked


def _written(before: Version, number: int, value: Content, allocates: bool) -> Version:
    contents = None
    if before.contents is not None and len(before.contents) + allocates <= _MOST_SPELT_OUT:
        contents = before.contents | {number: value}
    return Version(before, contents, (number, value), allocates)


class StoreNames:
    """Names each version when it is first used, σ0, σ1 and so on, and tells `define` what it is."""

    def __init__(
        self, show: Callable[[Denotable], str], define: Callable[[str, str], None]
    ) -> None:
        self._show = show
        self._define = define
        self._empty = Version(None, {})
        self._count = 0

    def empty_store(self, keeps: bool) -> Store:
        return VersionedStore(self._empty, keeps)

    def of(self, store: Store) -> str:
        assert isinstance(store, VersionedStore)
        unnamed = []
        version: Version | None = store.version
        while version is not None and not version.name:
            unnamed.append(version)
            version = version.before
        for version in reversed(unnamed):
            version.name = f"σ{self._count}"
            self._count += 1
            self._define(version.name, self._meaning(version))
        return store.version.name

    def _meaning(self, version: Version) -> str:
        forms = []
        if version.before and version.written:
            number, value = version.written
            forms.append(f"{version.before.name}[{self._show(value)}/ℓ{number}]")
        elif version.before:
            ended = ", ".join([f"ℓ{number}" for number in version.ended])
            forms.append(f"{version.before.name} less {ended}")
        if version.contents is not None:
            cells = [f"ℓ{number} ↦ {self._show(each)}" for number, each in version.contents.items()]
            forms.append(f"{{{', '.join(cells)}}}")
        return " = ".join(forms)
