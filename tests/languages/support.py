"""What the tests of the three small languages share."""

import terzetto
from common.errors import ProgramError
from common.switches import Switches
from terzetto.differential.comparing.compare import compare
from terzetto.languages import language_named
from terzetto.running.limits import Limits
from terzetto.text.reading import source_of, words_of


def parse(language, text):
    return language_named(language).parse(source_of(text))


def agreed(language, text, input="", **limits):
    """The outcome, which every back end must give, with the same events, under both scopings."""
    program = parse(language, text)
    outcomes = []
    for scoping in ("static", "dynamic"):
        comparison = compare(program, Switches(scoping), Limits(**limits), words_of(input))
        assert comparison.verdict == "agree", comparison.difference
        outcomes.append(comparison.outcomes["iterative"])
    assert outcomes[0].as_dict() == outcomes[1].as_dict()
    return outcomes[0]


def syntax_error(language, text):
    outcome = terzetto.run(text, language=language)
    assert (outcome.error.kind, outcome.output) == ("syntax", "")
    return outcome.error


def converted(language, text, to="imp", **options):
    """The outcome of the converted program, or the error that says why there is none."""
    try:
        translation = terzetto.convert(text, language, to)
    except ProgramError as error:
        assert error.kind == "convert"
        return error
    return terzetto.run(translation, language=to, **options)
