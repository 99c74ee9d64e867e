"""The table of answers, and the Practice tab's questions and marks."""

import terzetto
from common.errors import ProgramError
from common.switches import Switches
from playground.jobs.answers import Answer
from playground.jobs.programs import Work
from terzetto.text.diagnostics import brief

_LONGEST_OUTPUT = 300  # characters


def table(work: Work) -> Answer:
    """Under every semantics, whichever switches are chosen. A row has the first that gives it."""
    try:
        found = terzetto.answers(work.program, language=work.language, input=work.input)
    except ProgramError as error:
        return _unreadable(error)
    rows = [
        {
            "prints": _result(each.output, each.error),
            "conditions": each.conditions,
            "switches": each.semantics[0]._asdict(),
        }
        for each in found.answers
    ]
    return {"rows": rows, "notes": found.notes}


def question(topic: str, seed: int) -> Answer:
    """The fields of a link. It is the first question of `terzetto quiz` with that seed."""
    (made,) = terzetto.quiz(topic, seed=seed)
    return {"question": made.source, "prompt": made.prompt, **made.semantics._asdict()}


def mark(work: Work, prediction: str) -> Answer:
    """`step` is where the right run shows the mistake, if the prediction can be explained."""
    from terzetto.questions.wording import differing, stated_in_words

    scoping, binding, passing, order = stated = work.switches.settled
    try:
        found = terzetto.answers(
            work.program, scoping, binding=binding, passing=passing, order=order, given=prediction
        ).explanation
    except ProgramError as error:
        return _unreadable(error)
    assert found is not None
    failure = found.expected.error
    expected = _result(found.expected.output, failure.kind if failure else None)
    if found.is_right:
        return {"isRight": True, "said": [f"Right: it prints `{expected}`."], "step": None}
    said = [f"No: it prints `{expected}`."]
    if found.matches:
        other: Switches = found.matches[0]
        words = stated_in_words(other, differing(other, stated))
        said.append(f"Your answer is what it prints with {words}. {found.why}")
    elif found.mistakes:
        said.append(f"Your answer comes from a false belief: “{found.why}”")
    else:
        said.append(
            "Your answer does not come from another semantics, or from a mistake that we know."
        )
    if place := found.departure:
        said.append(place.sentence)
    return {"isRight": False, "said": said, "step": place and place.step}


def _result(output: str, error: str | None) -> str:
    printed = brief(output, _LONGEST_OUTPUT) or "nothing"
    return f"{printed}, and then the error {error}" if error else printed


def _unreadable(error: ProgramError) -> Answer:
    return {"problem": f"The program cannot be read. Line {error.line}: {error.message}."}
