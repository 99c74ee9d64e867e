"""One imperative language, run three ways. `docs/api.md` describes the names that are promised."""

from terzetto import shadowing  # first, since it checks that `common` is ours

try:
    from common.errors import ProgramError
    from terzetto.api import answers, check, convert, derive, diff, fuzz, quiz, run, trace
    from terzetto.running.outcome import Outcome
    from terzetto.version import __version__
except Exception as _error:
    if _explanation := shadowing.overwritten(_error):
        raise ImportError(_explanation) from _error
    raise

__all__ = [
    "Outcome",
    "ProgramError",
    "__version__",
    "answers",
    "check",
    "convert",
    "derive",
    "diff",
    "fuzz",
    "quiz",
    "run",
    "trace",
]
