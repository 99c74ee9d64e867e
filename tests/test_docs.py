"""The manual's links lead somewhere, and its samples and its first commands run."""

import os
import re
import shlex
import shutil
import sys

import pytest

from tests.support import BACKENDS, ROOT, required_tool, terzetto_cli

PAGES = [
    ROOT / "README.md",
    *sorted(ROOT.glob("docs/*.md")),
    *(ROOT / each / "README.md" for each in BACKENDS),
]


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links(page):
    prose = re.sub(r"(?s)```.*?```|`[^`]*`", "", page.read_text("utf-8"))
    for path, anchor in re.findall(r"\]\(([^)#]*)(?:#([^)]*))?\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


@pytest.mark.parametrize(
    "page",
    [
        "docs/api.md",
        "docs/answers.md",
        "docs/derive.md",
        "denotational/README.md",
        "operational/README.md",
    ],
)
def test_samples_print_what_their_comments_say(page, capsys):
    samples = re.findall(r"(?s)```python\n(import.*?)```", (ROOT / page).read_text("utf-8"))
    assert samples
    for sample in samples:
        exec(sample, {})
        assert capsys.readouterr().out.splitlines() == re.findall(
            r"(?m)^print.*  # ([^;\n]*)", sample
        )


def test_the_machines_sample_prints_the_lines_below_it(capsys):
    text = (ROOT / "iterative" / "README.md").read_text("utf-8")
    sample, printed = re.search(r"(?s)```python\n(.*?)```\n\n```\n(.*?)```", text).groups()
    exec(sample, {})
    assert capsys.readouterr().out == printed


def shown_commands():
    """Each with the output under it. One in an `sh` block shows none."""
    for page in ("README.md", "docs/README.md"):
        text = (ROOT / page).read_text("utf-8")
        yield from re.findall(r"(?ms)^\$ (terzetto [^\n]*)\n(.*?)(?=^\$ |^```)", text)
        yield from ((line, "…") for line in re.findall(r"(?m)^terzetto .*", text))


@pytest.mark.slow
@pytest.mark.parametrize(("line", "shown"), list(shown_commands()), ids=lambda text: text[:40])
def test_the_first_commands_print_what_is_shown(line, shown, tmp_path):
    if "examples/submission" in line:
        required_tool("ocaml")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    activated = {"PATH": os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])}
    done = terzetto_cli(*shlex.split(line, comments=True)[1:], cwd=tmp_path, env=activated)
    assert done.returncode == ("Finding" in shown), done.stderr
    pieces = [" ".join(piece.split()) for piece in shown.split("…")]
    printed = " ".join((done.stdout + done.stderr).split())
    assert re.match(".*".join(map(re.escape, pieces)), printed), printed
