"""The site: building it, and serving it as the plainest of hosts would."""

import json
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

from click import ClickException

from common.host.overriding import override
from playground.catalog import catalog

_HERE = Path(__file__).parent
_ROOT = _HERE.parent
_PACKAGES = ("common", "denotational", "operational", "iterative", "terzetto", "playground/jobs")


def can_build() -> bool:
    return bool(shutil.which("node")) and (_HERE / "node_modules").is_dir()


def build(folder: Path) -> None:
    """Replaces an earlier site once the new one is whole, and touches no other file there."""
    if not can_build():
        raise ClickException("this needs Node, and `npm ci` in playground/; try `make site`")
    if (folder / "index.html").exists() and not any(folder.glob("playground-*.js")):
        raise ClickException(f"{folder / 'index.html'} is no playground; choose another folder")
    with tempfile.TemporaryDirectory() as scratch:
        python, menus, site = (Path(scratch, name) for name in ("python", "catalog.json", "site"))
        _gather_python(python)
        menus.write_text(json.dumps(catalog(_ROOT / "examples")))
        if subprocess.run(["node", _HERE / "bundle.js", python, menus, site]).returncode:
            raise ClickException("the site was not built, for the reason above")
        for earlier in folder.glob(f"playground-{'[0-9a-f]' * 12}.*"):
            earlier.unlink()
        shutil.copytree(site, folder, dirs_exist_ok=True)


def _gather_python(target: Path) -> None:
    """No dependency is shipped: they serve only the terminal and the type checker."""
    for package in _PACKAGES:
        ignored = shutil.ignore_patterns("__pycache__", ".*")
        shutil.copytree(_ROOT / package, target / package, ignore=ignored)
    shutil.copy(_HERE / "__init__.py", target / "playground")


@contextmanager
def served(folder: Path, port: int = 0) -> Iterator[str]:
    """Gives the folder's address on loopback."""
    try:
        server = ThreadingHTTPServer(("127.0.0.1", port), partial(_Quiet, directory=str(folder)))
    except OSError as error:
        advice = "choose another, as in `make playground PORT=8001`"
        raise ClickException(f"port {port}: {error.strerror}; {advice}") from None
    with server:
        Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


class _Quiet(SimpleHTTPRequestHandler):
    @override
    def log_message(self, format: str, *arguments: object) -> None:
        pass
