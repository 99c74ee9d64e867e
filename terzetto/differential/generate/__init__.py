"""Random programs, each a function of a seed, an index and a profile.

`expressions` and `commands` build by type, from the few names of `names`. A program ends with
one of the `idioms`, which chance seldom makes, or, every fourth time, with one of the `slips`.
`functional` makes the programs for a language with no commands, and `while_programs` those for one
with little else. `fitting` takes out of a program what its profile leaves out.
An extension's constructs get their `combinations` first, and then a place in `extended` programs.
`pseudocode` makes the programs of that language.
"""

from functools import lru_cache
from random import Random

from common.syntax import Block, Read
from common.traversal import walk
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.profiles import Profile, profile_named
from terzetto.differential.cases.restrictions import MIXED_TYPES
from terzetto.differential.generate import functional, literals, pseudocode, while_programs
from terzetto.differential.generate.combinations import combinations_of
from terzetto.differential.generate.commands import Commands
from terzetto.differential.generate.extended import Extended
from terzetto.differential.generate.fitting import fitted
from terzetto.differential.generate.idioms import idioms_of
from terzetto.differential.generate.slips import SETTINGS, SLIPS, Slip
from terzetto.differential.generate.templates import usable
from terzetto.languages import NotApplicable

_SLIP_EVERY = 4
_LARGEST_EFFORT = 8
_RETRIES = 5  # for a program that strays from its profile, before it does without its ending
_MOST_TRIES = 500


def generate(seed: int, index: int, profile: str | Profile = "full") -> Case:
    """The program at this place of a campaign. It may fail, and may even not end."""
    profile = profile_named(profile) if isinstance(profile, str) else profile
    random = Random(f"{seed}/{index}")
    if profile.language == "pseudo":
        return Case(*pseudocode.program(random, index), language="pseudo")
    if profile.extensions:
        block = combinations_of(profile.extensions, seed).at(index)
        if block is not None and not profile.lacks(block):
            return Case.of(block, "", profile.extensions)
    for failures in range(_MOST_TRIES):
        if profile.has("Assign"):
            block, input = _with_commands(random, seed, index, profile, failures)
        else:
            block, input = (case := functional.program(random, index, profile)).block, ""
            if not profile.lacks(block):
                return case
        if not profile.lacks(block) or not profile.lacks(block := fitted(block, profile, random)):
            break
    else:
        raise NotApplicable("so much is left out that no program can be made")
    if input is None:
        reads = sum(type(node) is Read for node in walk(block))
        input = literals.input_text(random, 4 * reads + 2) if reads else ""
    return Case.of(block, input, profile.extensions)


def _with_commands(
    random: Random, seed: int, index: int, profile: Profile, failures: int
) -> tuple[Block, str | None]:
    """The program, and its input if not any will do."""
    largest = min(_LARGEST_EFFORT, index // 10)  # small programs first
    if not profile.has(MIXED_TYPES):
        return while_programs.program(random, random.randint(0, largest)), ""
    effort = random.randint(min(1, largest), largest)
    turn, place = divmod(index, _SLIP_EVERY)
    idioms, slips = _turns(seed, profile)
    slip = slips[turn % len(slips)] if slips and place == _SLIP_EVERY - 1 else None
    idiom = idioms[(index - turn) % len(idioms)] if effort else None
    ending, input = slip or (idiom, None)
    builder = (Extended if profile.extensions else Commands)(
        random, profile, ending or "", may_read=input is None
    )
    if slip and failures <= _RETRIES:
        return builder.program(effort // 2, slip.text, random.choice(_settings(profile))), input
    return builder.program(max(0, effort - failures), None if failures > _RETRIES else idiom), input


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
    return [setting for setting in SETTINGS if usable(setting, profile)] or [None]
