"""One imperative language, run three ways. `docs/api.md` describes the names that are promised."""

import terzetto.shadowing  # noqa: F401  # first, since it checks that `common` is ours

# isort: split
from common.errors import ProgramError
from terzetto.api import check, convert, derive, diff, fuzz, run, trace
from terzetto.running.outcome import Outcome
from terzetto.version import __version__

__all__ = [
    "Outcome",
    "ProgramError",
    "__version__",
    "check",
    "convert",
    "derive",
    "diff",
    "fuzz",
    "run",
    "trace",
]
