"""Random programs, each a function of a seed, an index and a profile.

`expressions` and `commands` build by type, from the few names of `names`. Among their work go
`idioms`, arrangements that chance seldom makes, and in every fourth program one of the `slips`.
"""

from functools import lru_cache
from itertools import count
from random import Random

from common.syntax import Read
from common.traversal import walk
from terzetto.differential.case import Case
from terzetto.differential.generate import literals, slips
from terzetto.differential.generate.commands import Commands
from terzetto.differential.generate.templates import usable
from terzetto.differential.profiles import Profile, profile_named

_SLIP_EVERY = 4
_LARGEST_EFFORT = 9


def generate(seed: int, index: int, profile: str | Profile = "full") -> Case:
    """The program at this place of a campaign. It may fail, and may even not end."""
    profile = profile_named(profile) if isinstance(profile, str) else profile
    random = Random(f"{seed}/{index}")
    largest = min(_LARGEST_EFFORT, index // 10)  # small programs first
    effort = random.randint(min(1, largest), largest)
    slip = None
    if index % _SLIP_EVERY == _SLIP_EVERY - 1:
        order = _slip_order(seed, profile)
        slip = order[index // _SLIP_EVERY % len(order)]
    for failures in count():
        builder = Commands(random, profile, may_read=slip is None or slip.input is None)
        block = builder.program(max(0, effort - failures), slip if failures <= effort else None)
        if not profile.lacks(block):
            break
    if slip is not None and slip.input is not None:
        return Case.of(block, slip.input)
    reads = sum(type(node) is Read for node in walk(block))
    return Case.of(block, literals.input_text(random, 4 * reads + 2) if reads else "")


@lru_cache(maxsize=16)
def _slip_order(seed: int, profile: Profile) -> list[slips.Slip]:
    """Slips take turns, so that a campaign of a few hundred programs has made every one."""
    order = [slip for slip in slips.SLIPS if usable(slip.text, profile)]
    Random(seed).shuffle(order)
    return order
