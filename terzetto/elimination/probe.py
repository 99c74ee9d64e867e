"""Run as a script by `checking`: evaluate an expression in a module, and measure the stack."""

import contextlib
import io
import json
import sys
import types
from typing import Any

DEEPEST = 1_000_000


def probe(source: str, path: str, expression: str) -> dict[str, Any]:
    depth = deepest = 0

    def watch(frame: types.FrameType, event: str, argument: object) -> None:
        nonlocal depth, deepest
        depth += (event == "call") - (event == "return")
        deepest = max(deepest, depth)

    module = sys.modules["checked"] = types.ModuleType("checked")
    module.__file__ = path
    output = io.StringIO()
    sys.set_int_max_str_digits(0)
    with contextlib.redirect_stdout(output):
        try:
            exec(compile(source, path, "exec"), vars(module))
        except BaseException as error:
            return {"unloadable": f"{type(error).__name__}: {error}"}
        compiled, limit = compile(expression, "--check", "eval"), sys.getrecursionlimit()
        sys.setrecursionlimit(DEEPEST)
        try:
            sys.setprofile(watch)
            try:
                value = eval(compiled, vars(module))
            finally:
                sys.setprofile(None)
                sys.setrecursionlimit(limit)
        except BaseException as error:
            result = f"raises {type(error).__name__}: {error}"
        else:
            try:
                result = repr(value)
            except RecursionError:
                result = f"a {type(value).__name__} too deep to show"
    return {"result": result, "output": output.getvalue(), "depth": max(deepest - 1, 0)}


def _cap_memory(most: int) -> None:
    """Windows has no such limit, and macOS may refuse it."""
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
        if soft == resource.RLIM_INFINITY or soft > most:
            resource.setrlimit(resource.RLIMIT_DATA, (most, hard))


if __name__ == "__main__":
    request = json.load(sys.stdin)
    _cap_memory(request.pop("memory"))
    sys.path.insert(0, request.pop("folder"))
    answer = probe(**request)
    print("\n" + json.dumps(answer), file=sys.__stdout__)
