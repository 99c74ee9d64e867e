"""What the menus and the highlighting offer, read from the package and its examples."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from common.switches import CHOICES, SCOPINGS
from terzetto.languages import LANGUAGES, Language
from terzetto.languages.imp.grammar import KEYWORDS
from terzetto.languages.pseudo import tokens
from terzetto.questions.answers import ANSWERED
from terzetto.questions.setting import TOPICS
from terzetto.running.engine import BACKENDS, COMPILED
from terzetto.running.limits import MAX_STEPS
from terzetto.text.reading import MAX_SOURCE_BYTES

_SUMMARIES = Path(__file__).with_name("syntax")

_LANGUAGE_TITLES = {
    "imp": "the lecture's language",
    "pseudo": "the pseudocode of textbooks and exams",
    "ocaml": "the course's OCaml scripts",
    "varlang": "arithmetic and let",
    "block": "blocks, written as Prolog terms",
    "exp": "expressions that assign",
    "oz": "declarative Oz",
}

# What each example teaches, in the order of the menu. A newcomer gets the first.
_EXAMPLE_TITLES = {
    "basics.imp": "Variables, functions, procedures and loops",
    "gcd.imp": "Reading input in a loop",
    "blocks.imp": "An inner block hides a name",
    "factorial.imp": "A loop and a recursion side by side",
    "scoping.imp": "Static and dynamic scoping differ",
    "closures.imp": "A closure keeps its environment",
    "downward_funarg.imp": "Dynamic scoping captures a name",
    "parameter_passing.imp": "Passing a variable or a copy",
    "procedure_arguments.imp": "Passing a procedure",
    "mutual_recursion.imp": "Functions that call each other",
    "hanoi.imp": "Recursion that is no loop",
    "deep_recursion.imp": "30,000 calls wait at once",
    "lifetimes.imp": "A closure outlives its variable",
    "pairs.imp": "Lists made of closures",
    "switch_scoping.pseudo": "Static or dynamic scoping",
    "switch_binding.pseudo": "Deep or shallow binding",
    "switch_passing.pseudo": "Six ways to pass a parameter",
    "switch_order.pseudo": "Left to right, or right to left",
    "twice.pseudo": "An argument by name is evaluated twice",
    "sort.pseudo": "Sorting an array",
    "linked_list.pseudo": "A linked list made of arrays",
    "counter.pseudo": "A closure that counts",
    "toplevel.ml": "Calling the semantic functions",
    "nested_let.vl": "A hole in a scope",
    "shadowing.pl": "A loop's own variable",
    "environment.exp": "The order of evaluation matters",
    "tail_calls.oz": "Which calls are tail calls",
    "dataflow.oz": "Threads wait for dataflow variables",
    "evaluator.py": "An evaluator becomes a machine",
    "nodes.py": "An evaluator with a class for each node",
}

_FIRST_PYTHON = {
    "name": "fib.py",
    "title": "Two recursive calls become one loop",
    "work": {
        "tab": "derive",
        "python": "def fib(n):\n    if n < 2:\n        return n\n"
        "    return fib(n - 1) + fib(n - 2)\n",
        "check": "fib(10)",
    },
}

# The comments that tell the tests what to expect would give the answer away.
_EXPECTATION = re.compile(r"(?m)^[^\w\s]+ (input|prints|fails)(?: if \w+| by value)?: (.*)\n")


def catalog(examples: Path) -> dict[str, Any]:
    groups = [
        {
            "title": ": ".join(filter(None, (each.name, _LANGUAGE_TITLES.get(each.name)))),
            "examples": list(_examples(examples, each)),
        }
        for each in LANGUAGES
    ]
    python = {"title": "Python, for Derive", "examples": [_FIRST_PYTHON, *_python(examples)]}
    return {
        "languages": {language.name: _language(language) for language in LANGUAGES},
        "scopings": SCOPINGS,
        "switches": CHOICES,
        "topics": list(TOPICS),
        "backends": (*BACKENDS, COMPILED),
        "keywords": {
            "imp": sorted(KEYWORDS),
            "pseudo": sorted({*tokens.KEYWORDS, "write", "read", *CHOICES["passing"], "const"}),
        },
        "maxSteps": MAX_STEPS,
        "maxBytes": MAX_SOURCE_BYTES,
        "groups": [*groups, python],
    }


def _language(language: Language) -> dict[str, Any]:
    summary = _SUMMARIES / f"summary{language.extension}"
    return {
        "extension": language.extension,
        "hasBackEnds": language.on_back_ends,
        "hasSwitches": language.has_switches,
        "hasAnswers": language.name in ANSWERED,
        "summary": summary.read_text("utf-8") if summary.exists() else "",
    }


def _entry(path: Path, **work: str) -> dict[str, Any]:
    return {"name": path.name, "title": _EXAMPLE_TITLES.get(path.name, path.stem), "work": work}


def _examples(examples: Path, language: Language) -> Iterator[dict[str, Any]]:
    places = {name: place for place, name in enumerate(_EXAMPLE_TITLES)}
    paths = sorted(examples.glob(f"*{language.extension}"))
    for path in sorted(paths, key=lambda path: places.get(path.name, len(places))):
        text = path.read_text("utf-8")
        input = " ".join(words for kind, words in _EXPECTATION.findall(text) if kind == "input")
        program = _EXPECTATION.sub("", text).strip() + "\n"
        yield _entry(path, tab="run", language=language.name, program=program, input=input)


def _python(examples: Path) -> Iterator[dict[str, Any]]:
    """Those whose docstring shows how to check them."""
    for path in sorted(examples.rglob("*.py")):
        text = path.read_text("utf-8")
        if check := re.search(r"--check '([^']*)'", text):
            yield _entry(path, tab="derive", python=text, check=check[1])
