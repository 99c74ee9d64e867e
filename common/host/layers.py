"""A dictionary that grows without changing: a few dictionaries, of which the newest wins."""

from typing import TypeAlias, TypeVar

Key = TypeVar("Key")
Entry = TypeVar("Entry")

Layers: TypeAlias = tuple[dict[Key, Entry], ...]  # newest first; shared, so never written


def covered(older: Layers[Key, Entry], newest: dict[Key, Entry]) -> Layers[Key, Entry]:
    """Merging layers of like size keeps them few, without a full copy each time."""
    while older and len(older[0]) <= 2 * len(newest):
        newest, older = older[0] | newest, older[1:]
    return (newest, *older)
