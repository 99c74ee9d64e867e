import json

import pytest

import terzetto
from terzetto.differential.cases.omissions import constructs_named
from terzetto.differential.cases.profiles import profile_named
from terzetto.differential.generate import generate
from tests.support import terzetto_cli

EXPRESSIONS = {"Block", "Section", "Literal", "Name", "Unary", "Binary"}
WHILE = EXPRESSIONS | {"Declaration", "New", "Content", "Assign", "IfCommand", "While", "Skip"}
FUNCTIONAL = EXPRESSIONS | {"Print", "If", "Let", "Fun", "Rec", "Apply"}


def words(source):
    """The types and operators in its JSON tree."""
    found = set()
    json.loads(
        terzetto.convert(source, to="json"),
        object_hook=lambda node: found.update((node.get("type"), node.get("operator"))),
    )
    return found - {None}


def generated(profile, without=""):
    subset = profile_named(profile).less(constructs_named(without))
    return [generate(1, index, subset).source for index in range(0, 480, 8)]


@pytest.mark.parametrize(("profile", "types"), [("while", WHILE), ("functional", FUNCTIONAL)])
def test_a_profile_makes_all_of_its_constructs_and_no_other(profile, types):
    found = set().union(*map(words, generated(profile)))
    assert {word for word in found if word[0].isupper()} == types


@pytest.mark.parametrize(
    ("profile", "without", "absent", "present"),
    [
        ("full", "proc,read,%", {"Proc", "Call", "Read", "%"}, {"Apply", "While", "/"}),
        ("full", "+ if NOT ==", {"+", "If", "IfCommand", "not", "=="}, {"Apply", "Call", "*"}),
        ("while", "-,skip,<", {"-", "Skip", "<"}, {"While", "<="}),
        ("functional", "recursion,Let", {"Rec", "Let"}, {"Apply", "If"}),
    ],
)
def test_what_is_left_out_is_never_made(profile, without, absent, present):
    found = set().union(*map(words, generated(profile, without)))
    assert (found & absent, present - found) == (set(), set())


@pytest.mark.parametrize(("profile", "types"), [("while", WHILE), ("functional", FUNCTIONAL)])
def test_shrinking_stays_inside_the_subset(profile, types):
    seen = set()

    def wrong(source, scoping, input):
        seen.update(words(source))
        return terzetto.run(source.replace("*", "+")).as_dict()

    options = {"profile": profile, "without": ["%", "or"], "scoping": "static"}
    (finding,) = terzetto.fuzz(count=100, against=wrong, stop_after=1, **options).findings
    assert "*" in finding.source
    assert {word for word in seen if word[0].isupper()} <= types
    assert not seen & {"%", "or"}


@pytest.mark.parametrize(
    ("without", "complaint"), [("goto", "`goto` cannot be left out"), ("print,var", "no program")]
)
def test_a_bad_omission_is_refused(without, complaint):
    done = terzetto_cli("fuzz", "--count", 1, "--without", without)
    assert done.returncode == 2
    assert complaint in done.stderr
