import re

from tests.support import EXAMPLES, ROOT

THREE = [str(EXAMPLES / "extensions" / f"{name}.py") for name in ("repeat", "for_loop", "power")]
PAIRS = str(ROOT / "tests" / "extensions" / "samples" / "pairs.py")
WITH_THREE = [word for path in THREE for word in ("--with", path)]
PROGRAM = """\
var n = 0;
repeat { n := !n + 1; } until !n > 2;
for i = 1 to !n { var k = i; n := 0; print !k, 2 ^ i ^ 2, 2 * i ^ 2; }
"""
OUTPUT = "1 2 2\n2 16 8\n3 512 18\n"


def text_of(name):
    return (EXAMPLES / "extensions" / f"{name}.py").read_text("utf-8")


def edited(folder, name, old, new):
    """An example with one change, and the line of that change."""
    text = text_of(name)
    assert text.count(old) == 1, old
    path = folder / f"{name}.py"
    path.write_text(text.replace(old, new), "utf-8")
    return str(path), text[: text.index(old)].count("\n") + 1


def without(folder, name, *styles):
    text = text_of(name)
    for style in styles:
        text = re.sub(rf"(?s)@{style}\(.*?(\n\n\n|\Z)", "", text)
    path = folder / f"{name}.py"
    path.write_text(text, "utf-8")
    return str(path)
