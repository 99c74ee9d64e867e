"""One sentence for each step of the machine, about what it did to the stacks."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from terzetto.study.traces.recording import Frame, Recording, Step
from terzetto.study.traces.tables import NONE, Rows
from terzetto.study.traces.terms import NOTHING

_MOST_LISTED = 4
_START = "A machine starts, with one record and one item: {label} {term}."
_REFUSAL = "The rule refuses {term}, and this machine stops."
_GUARD = "Pushes the guard of {term}, over an item that waits for its value."

# By rule and label. Where the guard decides, there is a sentence for true and one for false.
_SENTENCES: dict[str, str | tuple[str, str]] = {
    "literal Expr1": "Pushes the literal {value} on the values.",
    "name Expr1": "Looks up {term} in {env}, and pushes {value} on the values.",
    "unary Expr1": "Pushes the operand of {term}, over an item that waits for its value.",
    "unary Expr2": "Pops the operand {used}, and pushes {value} as the value of {term}.",
    "binary Expr1": "Pushes both operands of {term}, over an item that waits for their values.",
    "binary Expr2": "Pops the operands {used_first} and {used}, and pushes {value} for {term}.",
    "content Expr1": "Pushes the operand of {term} to be denoted, over an item that waits for it.",
    "content Expr2": "Pops the location {used_denotable}, and pushes its content, {value}.",
    "conditional Expr1": _GUARD,
    "conditional Expr2": (
        "The guard is {used}, so the first branch, {next}, takes the conditional's place.",
        "The guard is {used}, so the second branch, {next}, takes the conditional's place.",
    ),
    "let Expr1": "Pushes what {term} binds, to be denoted, over an item that waits for it.",
    "let Expr2": "Binds {used_denotable} in {env}, and opens record {depth} for the body {next}.",
    "let Expr3": "Closes record {depth_before}, and hands the value {value} of {term} down.",
    "function Expr1": "Makes the function {value}, and pushes it on the values.",
    "recursive_function Expr1": "Makes the recursive function {value}, and pushes it.",
    "application Expr1": "Pushes the function and arguments of {term}, over an item that waits.",
    "application Expr2": (
        "Applies {used}: opens record {depth}, with the environment {env}, where the host would "
        "call itself on the body."
    ),
    "application Expr3": (
        "Closes record {depth_before}, and hands the value {value} of {term} down, where the host "
        "would return."
    ),
    "denoted_name Exprd1": "Looks up {term} in {env}, and pushes {denotable} on the denotables.",
    "new Exprd1": "Pushes the initial value of {term}, over an item that waits for it.",
    "new Exprd2": "Allocates {denotable}, holding {used}, in the store of record {depth}.",
    "procedure Exprd1": "Makes the procedure {denotable}, and pushes it on the denotables.",
    "denoted_value Exprd1": "Pushes {term} to be evaluated, over an item that waits for its value.",
    "denoted_value Exprd2": "Moves {denotable} from the values to the denotables.",
    "assignment Com1": "Pushes the target of {term} to be denoted, over an item that waits for it.",
    "assignment Com2": "The target is the location {denotable}, so pushes {next} to be evaluated.",
    "assignment Com3": "Pops {used} and {used_denotable}, and updates that location.",
    "call Com1": "Pushes the procedure and arguments of {term} over an item that waits for them.",
    "call Com2": (
        "Opens record {depth} for {term} with the environment {env}, where the host would call "
        "itself on the body."
    ),
    "call Com3": "Closes record {depth_before}, and its locations end: {term} has returned.",
    "if_command Com1": _GUARD,
    "if_command Com2": (
        "The guard is {used}, so the commands of the first branch take the conditional's place.",
        "The guard is {used}, so the commands of the second branch take the conditional's place.",
    ),
    "while_loop Com1": _GUARD,
    "while_loop Com2": (
        "The guard is {used}, so pushes the body and, under it, the loop again.",
        "The guard is {used}, so the loop ends, and nothing is pushed.",
    ),
    "print_line Com1": "Pushes what {term} prints, with an item that will write the line.",
    "print_line Com2": "Checks that {value} can be printed, and leaves it on the values.",
    "print_line Com3": "Pops the values of {term} and writes the line.",
    "read Com1": "Pushes the target of {term} to be denoted, over an item that waits for it.",
    "read Com2": "Reads {written} from the input into {used_denotable}.",
    "skip Com1": "Pops {term} and does nothing more.",
    "command_list Coml": "Takes {next} from the front of the list, and pushes it.",
    "declarations Dec1": "Pushes {next} to be denoted, over an item that waits to bind it.",
    "declarations Dec2": "Pops {used_denotable} and binds it: the environment is now {env}.",
    "recursive_group Rdecl": "Binds the whole recursive group at once: the environment is {env}.",
    "all_declarations Decl": "Pushes the declarations {term} to be made in order.",
    "block Com1": "Opens record {depth} for the block {term}.",
    "block Com3": "Closes record {depth_before}, and the block's locations end with it.",
    "program Program": "Pushes the program's declarations and commands in the first record.",
}
_NOTHING_TO_DO = "The list is empty, so there is nothing to do."


# The page fills these in itself, as `scripts/sentences.js`, so that no step needs a text.
TEMPLATES = {"start": _START, "refusal": _REFUSAL, NOTHING.text: _NOTHING_TO_DO, **_SENTENCES}


class _Scene(NamedTuple):
    """A step, with the newest record before and after it."""

    recording: Recording
    number: int
    step: Step
    before: Frame
    after: Frame

    def top(self, cell: int, down: int = 0) -> str:
        cells = self.recording.cells
        return self.recording.values[cells[cells[cell].below if down else cell].value].text

    def term(self, item: int) -> str:
        return self.recording.terms[self.recording.items[item].term].text

    def depth(self, frame: Frame) -> str:
        return f"#{self.recording.records[frame.record].depth}"


_PIECES: dict[str, Callable[[_Scene], str]] = {
    "label": lambda scene: scene.recording.items[scene.step.item].label,
    "term": lambda scene: scene.term(scene.step.item),
    "next": lambda scene: scene.term(scene.after.continuation),
    "value": lambda scene: scene.top(scene.after.values),
    "denotable": lambda scene: scene.top(scene.after.denotables),
    "used": lambda scene: scene.top(scene.before.values),
    "used_first": lambda scene: scene.top(scene.before.values, 1),
    "used_denotable": lambda scene: scene.top(scene.before.denotables),
    "env": lambda scene: scene.recording.environments[scene.after.environment].name,
    "depth": lambda scene: scene.depth(scene.after),
    "depth_before": lambda scene: scene.depth(scene.before),
    "written": lambda scene: (
        scene.recording.values[scene.recording.write_at[scene.number].value].text
    ),
}


def sentence(recording: Recording, number: int) -> str:
    step = recording.steps[number]
    before = recording.frames[recording.steps[max(0, number - 1)].frame]
    scene = _Scene(recording, number, step, before, recording.frames[step.frame])
    if is_added(recording, step):
        return recording.narrated.get(number) or _what_changed(scene)
    return re.sub(r"\{(\w+)\}", lambda field: f"`{_PIECES[field[1]](scene)}`", _choose(scene))


def is_added(recording: Recording, step: Step) -> bool:
    """Whether an extension's rule took the step, so that no sentence is written for it here."""
    return step.event == "step" and step.rule in recording.added_rules


def _what_changed(scene: _Scene) -> str:
    """For any rule: the difference between the newest record before and after the step."""
    recording, before, after = scene.recording, scene.before, scene.after
    deeds = []
    if after.record != before.record:
        if recording.records[after.record].depth <= recording.records[before.record].depth:
            deeds.append(f"closes record `{scene.depth(before)}`")
        if recording.records[after.record].opened == scene.number:
            deeds.append(f"opens record `{scene.depth(after)}` with `{_PIECES['env'](scene)}`")
    elif after.environment != before.environment:
        deeds.append(f"makes `{_PIECES['env'](scene)}` the environment")
    stacks = {
        "values": (before.values, after.values),
        "denotables": (before.denotables, after.denotables),
    }
    for name, (old, new) in stacks.items() if after.record == before.record else ():
        for deed, top, other in (("pops {} from", old, new), ("pushes {} on", new, old)):
            if cells := [f"`{scene.top(row)}`" for row in _only_above(recording.cells, top, other)]:
                deeds.append(f"{deed.format(_listed(cells))} the {name}")
    if write := recording.write_at.get(scene.number):
        value, place = (recording.values[each].text for each in (write.value, write.location))
        deeds.append(f"puts `{value}` in `{place}`")
    # Rows are numbered as they are made, so the new items are those above all that were there.
    newest = max(scene.step.item, before.continuation, recording.records[before.record].label)
    pushed = [row for row in _rows(recording.items, after.continuation) if row > newest]
    if items := [f"`{recording.items[row].label} {scene.term(row)}`" for row in pushed]:
        deeds.append(f"pushes {_listed(items)}")
    taken = f"`{_PIECES['label'](scene)} {scene.term(scene.step.item)}`"
    return f"Takes {taken}: {'; '.join(deeds) or 'nothing more is left of it'}."


def _rows(table: Rows[Any], top: int) -> list[int]:
    """The first few of a stack."""
    rows: list[int] = []
    while top != NONE and len(rows) <= _MOST_LISTED:
        rows.append(top)
        top = table[top].below
    return rows


def _only_above(table: Rows[Any], top: int, other: int) -> list[int]:
    """The first few rows of one stack that the other does not share."""
    rows = []
    for row in _rows(table, top):
        while other > row:
            other = table[other].below
        if other == row:
            break
        rows.append(row)
    return rows


def _listed(texts: list[str]) -> str:
    *first, last = texts if len(texts) <= _MOST_LISTED else [*texts[:_MOST_LISTED], "more"]
    return f"{', '.join(first)} and {last}" if first else last


def _choose(scene: _Scene) -> str:
    if scene.step.event != "step":
        return _START if scene.step.event == "start" else _REFUSAL
    item = scene.recording.items[scene.step.item]
    if scene.recording.terms[item.term] == NOTHING:
        return _NOTHING_TO_DO
    chosen = _SENTENCES[f"{scene.step.rule} {item.label}"]
    if isinstance(chosen, str):
        return chosen
    return chosen[scene.top(scene.before.values) == "false"]
