"""Semantics in words: a set of them by the switches that matter, and how two of them differ."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import product

from common.switches import Switches

_WORDS = {
    "scoping": "{}",
    "binding": "{} binding",
    "passing": "by {}",
    "order": "from the {}",
}
_MEANINGS = {
    "static": "under static scoping, a function finds its free names where it was declared",
    "dynamic": "under dynamic scoping, a function finds its free names where it is called",
    "value": "a parameter passed by value is a copy that the caller never sees",
    "reference": "a parameter passed by reference is the caller's own variable",
    "result": "a parameter passed by result starts as 0, and is copied back on return",
    "value-result": "a parameter passed by value-result is a copy, which is copied back on return",
    "name": "an argument passed by name is evaluated again at each use",
    "need": "an argument passed by need is evaluated once, at its first use",
    "deep": "with deep binding, a function that is passed takes its environment with it",
    "shallow": "with shallow binding, a function that is passed gets its environment at the call",
    "left": "evaluation from the left starts with the first operand or argument",
    "right": "evaluation from the right starts with the last operand or argument",
}

SEBESTA = (
    "These terms follow Gabbrielli and Martini, and Scott. What Sebesta calls deep binding is "
    "static scoping with deep binding here. His shallow binding is dynamic scoping with shallow "
    "binding, and his ad hoc binding is dynamic scoping with deep binding."
)


def listed(words: Sequence[str], conjunction: str = "or") -> str:
    *first, last = words
    return f"{', '.join(first)} {conjunction} {last}" if first else last


def describe(chosen: Collection[Switches], among: Sequence[Switches]) -> tuple[str, ...]:
    """Phrases such as `static, by name or need`, which together cover just what is chosen.

    `among` has every combination of its switches' values. A phrase leaves out a switch if any of
    those will do, so the only phrase for all of `among` is empty.
    """
    ranges = [tuple(dict.fromkeys(values)) for values in zip(*among, strict=True)]
    scopings, bindings, modes, orders = ranges
    inside = set(chosen)

    def choices(values: tuple[str, ...]) -> list[tuple[str, ...]]:
        return [values, *((value,) for value in values)]

    boxes = {}
    for scoping, binding, order in product(*map(choices, (scopings, bindings, orders))):
        fitting = (m for m in modes if inside >= set(product(scoping, binding, [m], order)))
        box = scoping, binding, tuple(fitting), order
        boxes[box] = set(product(*box))

    taken = []
    while inside:
        box = max(boxes, key=lambda box: (len(boxes[box] & inside), len(boxes[box])))
        taken.append(box)
        inside = {each for each in inside if each not in boxes[box]}
    return tuple(
        ", ".join(
            _WORDS[switch].format(listed(values))
            for switch, values, whole in zip(Switches._fields, box, ranges, strict=True)
            if values != whole
        )
        for box in taken
    )


def stated_in_words(switches: Switches, only: Collection[str] = Switches._fields) -> str:
    """Such as `static scoping, deep binding, passing by name and evaluation from the left`."""
    words = {**_WORDS, "scoping": "{} scoping", "passing": "passing by {}"}
    words["order"] = "evaluation from the {}"
    given = switches._asdict().items()
    return listed([words[key].format(its) for key, its in given if its and key in only], "and")


def differing(one: Switches, other: Switches) -> list[str]:
    return [name for name in Switches._fields if getattr(one, name) != getattr(other, name)]


def contrast(wrong: Switches, right: Switches) -> str:
    """A sentence for each switch in which the two differ."""
    sentences = (
        f"{_MEANINGS[getattr(wrong, name)]}; {_MEANINGS[getattr(right, name)]}."
        for name in differing(wrong, right)
    )
    return " ".join(each[0].upper() + each[1:] for each in sentences)
