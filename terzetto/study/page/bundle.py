"""The page's modules as one script, made without Node.

The modules keep to what makes this simple: imports and exports are by name, no two top-level names
are alike, and no import goes round in a circle.
"""

import json
import posixpath
import re
from importlib.resources import files

_IMPORT = re.compile(r'^import (\w+|\{[^}]*\}) from "([^"]+)";\n', re.MULTILINE)


def asset(path: str) -> str:
    return files("terzetto.study.page").joinpath(*path.split("/")).read_text("utf-8")


def bundled(entry: str) -> str:
    """All ASCII, and with nothing that could end a `script` element."""
    modules: dict[str, str] = {}

    def include(path: str) -> None:
        def imported(found: re.Match[str]) -> str:
            other = posixpath.normpath(posixpath.join(posixpath.dirname(path), found[2]))
            if not other.endswith(".js"):
                return f"const {found[1]} = {script_safe(json.dumps(asset(other)))};\n"
            if other not in modules:
                include(other)
            return ""

        modules[path] = re.sub(r"(?m)^export ", "", _IMPORT.sub(imported, asset(path)))

    include(entry)
    script = "\n".join(modules.values())
    return re.sub(r"[^\0-\x7f]", lambda found: f"\\u{ord(found[0]):04x}", script)


def script_safe(json_text: str) -> str:
    """With no `<` in it, no text can end the element or open a comment."""
    return json_text.replace("<", "\\u003c")
