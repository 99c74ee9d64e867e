"""`@override`, which only a type checker reads.

Importing typing_extensions would add some 4 ms to each start, and a download to the playground.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from typing_extensions import override
else:

    def override(method):
        return method


__all__ = ["override"]
