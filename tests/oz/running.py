"""Running Oz text both as it is and as its kernel translation."""

import terzetto


def run(source, **limits):
    return terzetto.run(source, language="oz", **{"fuel": 1_000_000, **limits})


def kernel(source):
    return terzetto.convert(source, "oz", "kernel")


def result(outcome):
    return outcome.output, [error.kind for error in outcome.errors], outcome.ticks


def run_both(source, **limits):
    outcome, text = run(source, **limits), kernel(source)
    assert result(run(text, **limits)) == result(outcome)
    return outcome


def lines(source):
    outcome = run_both(source)
    assert not outcome.errors, outcome.error
    return outcome.output.splitlines()


def value(expression):
    (line,) = lines(f"{{Browse {expression}}}")
    return line
