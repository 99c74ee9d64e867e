"""Packs the standard library and the package for the worker. `bundle.js` runs this under Pyodide.

Compiling source is most of Pyodide's start. So the modules that a first edit loads are shipped
compiled, and only those, since compiled code is larger. Nothing is deflated here: one gzip over a
whole archive is smaller than one for each file.
"""

import marshal
import sys
from importlib import import_module
from importlib.util import MAGIC_NUMBER, cache_from_source
from pathlib import Path
from zipfile import ZipFile, ZipInfo

_UNCHECKED = (1).to_bytes(4, "little") + bytes(8)  # a header that asks for no source (PEP 552)


def pack(package: Path, target: Path) -> None:
    sys.dont_write_bytecode = True
    sys.path.insert(0, str(package))
    import_module("playground.jobs").warm_up()
    loaded = {getattr(module, "__file__", None) for module in list(sys.modules.values())}

    library = next(entry for entry in sys.path if entry.endswith(".zip"))
    with ZipFile(library) as original, ZipFile(target / "library.zip", "w") as archive:
        for name in original.namelist():
            path, data = f"{library}/{name}", original.read(name)
            if path in loaded:
                name, data = f"{name}c", _compiled(data, path)
            archive.writestr(ZipInfo(name), data)

    with ZipFile(target / "package.zip", "w") as archive:
        for file in sorted(filter(Path.is_file, package.rglob("*"))):
            name, data = str(file.relative_to(package)), file.read_bytes()
            archive.writestr(ZipInfo(name), data)
            if str(file) in loaded:
                archive.writestr(ZipInfo(cache_from_source(name)), _compiled(data, str(file)))


def _compiled(source: bytes, path: str) -> bytes:
    code = compile(source, path, "exec", dont_inherit=True)
    return MAGIC_NUMBER + _UNCHECKED + marshal.dumps(code)
