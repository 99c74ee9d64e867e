"""The manual's links lead somewhere, and its samples and its commands run."""

import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from terzetto.cli import cli
from tests.support import BACKENDS, ROOT, required_tool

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


def shown_commands(page):
    """Each with the output under it, or with None in an `sh` block, which shows no output."""
    for language, block in re.findall(r"(?ms)^```(\w*)\n(.*?)^```", page.read_text("utf-8")):
        yield from re.findall(r"(?ms)^\$ ([^\n]*)\n(.*?)(?=^\$ |\Z)", block)
        if language != "console":
            lines = block.replace("\\\n", "").splitlines()
            yield from ((line, None) for line in lines if re.match(r"(.*\| )?terzetto ", line))


A_READERS_INTERPRETER = "print('a = 1')"  # which is right on one program
WITH_COMMANDS = [page for page in PAGES if any(shown_commands(page))]
# These need a reader's own files or machines, or ten minutes. Their options are checked.
NOT_RUN = re.compile(r"class\.zip|handed-in/|/autograder/|\./mine |--scheduler|--seconds")


@pytest.mark.parametrize("page", WITH_COMMANDS, ids=lambda page: str(page.relative_to(ROOT)))
def test_commands_have_only_options_that_exist(page):
    lines = [line for line, _ in shown_commands(page) if "terzetto " in line]
    assert lines
    for line in lines:
        name, *arguments = shlex.split(line.split("terzetto ", 1)[1], comments=True)
        ends = [number for number, each in enumerate(arguments) if each in ("|", ">")]
        cli.get_command(None, name).make_context(name, arguments[: min(ends, default=None)])


@pytest.mark.slow
@pytest.mark.parametrize("page", WITH_COMMANDS, ids=lambda page: str(page.relative_to(ROOT)))
def test_commands_print_what_is_shown(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    saved = re.findall(r"(?s)Save this as `(.*?)`.*?```\w*\n(.*?)```", page.read_text("utf-8"))
    for name, text in [*saved, ("mine.py", A_READERS_INTERPRETER)]:
        (tmp_path / name).write_text(text, "utf-8")
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    for line, shown in shown_commands(page):
        if NOT_RUN.search(line):
            continue
        if "examples/submission" in line:
            required_tool("ocaml")
        done = subprocess.run(
            [required_tool("bash"), "-o", "pipefail", "-c", line],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            cwd=tmp_path,
            env={**os.environ, "PATH": path, "PYTHONPATH": str(ROOT), "PYTHONUTF8": "1"},
            encoding="utf-8",
            timeout=300,
        )
        printed = " ".join(done.stdout.split())
        assert "Traceback" not in printed, line
        error = re.search(r"^<stdin>\S* error\[(\S*)\]|Finding 1: ", printed)
        status = 0 if error is None else 2 if error[1] == "syntax" else 1
        assert done.returncode == status, f"{line}\n{done.stdout}"
        if shown is not None:
            pieces = [re.escape(" ".join(piece.split())) for piece in shown.split("…")]
            assert re.fullmatch(".*".join(pieces), printed), f"{line}\n{done.stdout}"
