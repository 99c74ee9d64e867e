"""What the menus and the highlighting offer, read from the package and its examples."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from common.switches import SCOPINGS
from terzetto.languages import LANGUAGES, language_of
from terzetto.languages.imp.grammar import KEYWORDS
from terzetto.running.engine import BACKENDS, COMPILED
from terzetto.running.limits import MAX_STEPS


def catalog(examples: Path) -> dict[str, Any]:
    extensions = [language.extension for language in LANGUAGES]
    paths = [path for each in extensions for path in sorted(examples.glob(f"*{each}"))]
    return {
        "languages": {language.name: language.extension for language in LANGUAGES},
        "scopings": SCOPINGS,
        "backends": (*BACKENDS, COMPILED),
        "keywords": sorted(KEYWORDS),
        "maxSteps": MAX_STEPS,
        "examples": {path.name: _example(path) for path in paths},
        "pythonExamples": dict(_python_examples(examples)),
    }


def _example(path: Path) -> dict[str, str]:
    """The comments that tell the tests what to expect would give the answer away."""
    text = path.read_text("utf-8")
    return {
        "program": re.sub(r"(?m)^\W+ (input|prints|fails)( if \w+)?:.*\n", "", text).strip() + "\n",
        "language": language_of(str(path)).name,
        "input": " ".join(re.findall(r"(?m)^\W+ input: (.*)", text)),
    }


def _python_examples(examples: Path) -> Iterator[tuple[str, dict[str, str]]]:
    """Those whose docstring shows how to check them."""
    for path in sorted(examples.rglob("*.py")):
        text = path.read_text("utf-8")
        if check := re.search(r"--check '([^']*)'", text):
            yield path.name, {"tab": "derive", "python": text, "check": check[1]}
