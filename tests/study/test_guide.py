"""What the two pages on tracing quote is what the product gives."""

import re

import terzetto
from common.switches import STATIC
from terzetto.study.traces.correspondence import correspond
from terzetto.study.traces.recorder import MachineListener
from tests.study.tracing import invoke, subject_of
from tests.support import ROOT

GUIDE = (ROOT / "docs" / "eliminating-recursion.md").read_text("utf-8")


def blocks(text, kind):
    return re.findall(rf"```{kind}\n(.*?)```", text, re.DOTALL)


def test_the_guide_quotes_the_real_closure_derivation_and_records():
    [program], [closure, derivation] = blocks(GUIDE, "imp"), blocks(GUIDE, "text")
    [host] = correspond(subject_of(program), STATIC, MachineListener()).host_closures.values()
    assert closure.split() == " ".join(host).split()

    printed = invoke("trace", "-", "--backend", "operational", input=program).out
    assert derivation in printed.replace("\n│ │ │ │ │ ", "\n")

    rows = re.findall(r"^\| \d \|.*", GUIDE, re.MULTILINE)
    for row, record in zip(rows[::-1], terzetto.trace(program)[28].records, strict=True):
        items = [" ".join(item) for item in (*record.continuation, record.label)]
        assert re.findall("`(.*?)`", row) == items
        assert f"| {record.environment[0].name}: " in row


def test_the_manual_s_python_prints_what_it_says(capsys):
    [example] = blocks((ROOT / "docs" / "tracing.md").read_text("utf-8"), "python")
    exec(example, {})
    assert capsys.readouterr().out.splitlines() == re.findall("  # (.*)", example)
