"""What must be settled before anything else is imported.

Our top-level packages have plain names, and a user's own `common.py` can hide one, or another
installed package overwrite it. And the command must end quietly on a Ctrl-C while it is loading.
"""

import os
import sys
from types import TracebackType

_PACKAGES = ("common", "denotational", "operational", "iterative")
_HOME = os.path.dirname(os.path.dirname(os.path.realpath(__file__)))


def _refuse_impostors() -> None:
    for name in _PACKAGES:
        impostor = _impostor(name)
        if impostor is None:
            continue
        if _is_our_command():  # it imports nothing of the user's, so it may look here first
            sys.path.insert(0, _HOME)
            return
        raise ImportError(
            f"terzetto needs its own package `{name}`, but {impostor} hides it; "
            "rename that, or start Python in another folder"
        )


def _impostor(name: str) -> str | None:
    """The file that `import name` would give, unless it is ours."""
    from importlib.machinery import PathFinder

    spec = sys.modules[name].__spec__ if name in sys.modules else PathFinder.find_spec(name)
    if spec is None or spec.origin is None:
        return None
    ours = os.path.join(_HOME, name, "__init__.py")
    return None if os.path.realpath(spec.origin) == os.path.realpath(ours) else spec.origin


def overwritten(error: BaseException) -> str | None:
    """What to tell the user, if this error comes of damage to one of our packages."""
    from importlib.metadata import packages_distributions

    owners = packages_distributions()
    for name in _PACKAGES:
        rivals = [each for each in owners.get(name, ()) if each.lower() != "terzetto"]
        missing = error.name or "" if isinstance(error, ImportError) else ""
        if rivals:
            cause = f"the package {rivals[0]} has a `{name}` too, and has overwritten Terzetto's"
        elif missing.partition(".")[0] == name:
            cause = f"Terzetto's `{missing}` is missing or changed, perhaps by another package"
        else:
            continue
        return f"{cause}; install Terzetto on its own, with `pipx install` or `uv tool install`"
    return None


def _is_our_command() -> bool:
    started = sys.argv[0] if sys.argv else ""
    if started == "-m":  # Python is still looking for the module to run
        return sys.orig_argv[-len(sys.argv)] in ("terzetto", "-mterzetto")
    return os.path.basename(started) in ("terzetto", "terzetto.exe")


def _report(
    kind: type[BaseException], error: BaseException, traceback: TracebackType | None
) -> None:
    # Python 3.11 wraps what interrupts the making of a class.
    if any(isinstance(each, KeyboardInterrupt) for each in (error, error.__cause__)):
        return
    if explanation := overwritten(error.__cause__ or error):
        print(f"terzetto: {explanation}", file=sys.stderr, flush=True)
        os._exit(2)
    sys.__excepthook__(kind, error, traceback)


if _is_our_command():
    sys.excepthook = _report
_refuse_impostors()
