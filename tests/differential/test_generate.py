import statistics
from collections import Counter

import pytest

import terzetto
from common import syntax
from common.traversal import walk
from terzetto.differential.cases.profiles import COURSE, GROUPS
from terzetto.differential.cases.reference import CAMPAIGN_LIMITS
from terzetto.differential.cases.trees import size
from terzetto.differential.generate import generate

LIMITS = {name: getattr(CAMPAIGN_LIMITS, name) for name in ("fuel", "max_depth", "max_bits")}


@pytest.fixture(scope="module")
def programs():
    return [generate(3, index) for index in range(300)]


def test_a_program_depends_only_on_its_seed_and_index(programs):
    assert generate(3, 250) == programs[250]
    assert generate(4, 250) != programs[250]
    assert len({case.source for case in programs}) > 290


def test_small_programs_come_first(programs):
    sizes = [size(case.block) for case in programs]
    assert statistics.mean(sizes[:10]) < statistics.mean(sizes[-100:]) / 2


def test_most_programs_end_well_and_many_depend_on_the_scoping(programs):
    kinds, differing = Counter(), 0
    for case in programs:
        static, dynamic = (
            terzetto.run(case.source, "operational", scoping, input=case.input, **LIMITS)
            for scoping in ("static", "dynamic")
        )
        kinds[static.error.kind if static.error else "ok"] += 1
        differing += (static.output, static.variables) != (dynamic.output, dynamic.variables)
    assert kinds["ok"] >= 0.6 * len(programs)
    assert differing >= 0.1 * len(programs)
    assert set(kinds) >= {
        *("type", "guard", "arity", "no-value", "input", "division-by-zero"),
        *("not-callable", "not-storable", "not-expressible", "not-a-variable"),
    }


def test_the_course_profile_has_only_the_lectures_constructs():
    for index in range(100):
        for node in walk(generate(1, index, "course").block):
            assert not isinstance(node, (syntax.Print, syntax.Read, syntax.Skip))
            if isinstance(node, syntax.Binary):
                assert node.operator in ("+", "-", "*", "==", "and", "or")
            if isinstance(node, syntax.Block):
                assert len(node.sections) == 1
            if isinstance(node, syntax.Rec):
                assert node.name not in node.function.parameters


def test_a_profile_can_do_without_procedures_and_groups():
    profile = COURSE.less(["Proc", "Call", GROUPS])
    nodes = [node for index in range(100) for node in walk(generate(1, index, profile).block)]
    assert not any(isinstance(node, (syntax.Proc, syntax.Call)) for node in nodes)
    assert not any(node.sections[0].recursive for node in nodes if isinstance(node, syntax.Block))
    assert any(isinstance(node, syntax.Apply) for node in nodes)


def test_an_unknown_profile_is_refused():
    with pytest.raises(ValueError, match="profile must be"):
        generate(1, 1, "all")
