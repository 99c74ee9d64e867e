"""Random programs, each a function of a seed, an index and a profile.

`expressions` and `commands` build by type, from the few names of `names`. A program ends with
one of the `idioms`, which chance seldom makes, or, every fourth time, with one of the `slips`.
`functional` makes the programs for a language with no commands.
"""

from functools import lru_cache
from itertools import count
from random import Random

from common.syntax import Read
from common.traversal import walk
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.profiles import Profile, profile_named
from terzetto.differential.generate import functional, literals
from terzetto.differential.generate.commands import Commands
from terzetto.differential.generate.idioms import idioms_of
from terzetto.differential.generate.slips import SETTINGS, SLIPS, Slip
from terzetto.differential.generate.templates import usable

_SLIP_EVERY = 4
_LARGEST_EFFORT = 8
_RETRIES = 5  # for a program that strays from its profile, before it does without its ending


def generate(seed: int, index: int, profile: str | Profile = "full") -> Case:
    """The program at this place of a campaign. It may fail, and may even not end."""
    profile = profile_named(profile) if isinstance(profile, str) else profile
    random = Random(f"{seed}/{index}")
    if not profile.has("Assign"):
        return functional.program(random, index, profile)
    largest = min(_LARGEST_EFFORT, index // 10)  # small programs first
    effort = random.randint(min(1, largest), largest)
    turn, place = divmod(index, _SLIP_EVERY)
    idioms, slips = _turns(seed, profile)
    slip = slips[turn % len(slips)] if place == _SLIP_EVERY - 1 else None
    idiom = idioms[(index - turn) % len(idioms)] if effort else None
    ending, input = slip or (idiom, None)
    for failures in count():
        builder = Commands(random, profile, ending or "", may_read=input is None)
        if slip and failures <= _RETRIES:
            block = builder.program(effort // 2, slip.text, random.choice(_settings(profile)))
        else:
            block = builder.program(
                max(0, effort - failures), None if failures > _RETRIES else idiom
            )
        if not profile.lacks(block):
            break
    if input is None:
        reads = sum(type(node) is Read for node in walk(block))
        input = literals.input_text(random, 4 * reads + 2) if reads else ""
    return Case.of(block, input)


@lru_cache(maxsize=16)
def _turns(seed: int, profile: Profile) -> tuple[list[str], list[Slip]]:
    """Idioms and slips take turns, so that even a short campaign has made them all."""
    random = Random(seed)
    idioms, slips = idioms_of(profile), [slip for slip in SLIPS if usable(slip.text, profile)]
    return random.sample(idioms, len(idioms)), random.sample(slips, len(slips))


def _settings(profile: Profile) -> list[str | None]:
    """A setting holds its slip as a block."""
    if not profile.has("Block"):
        return [None]
    return [setting for setting in SETTINGS if usable(setting, profile)]
