from functools import cache

__version__ = "0.1.0"


@cache
def fingerprint() -> str:
    """The version with a digest of the code, since two checkouts may share a number."""
    from hashlib import sha256
    from pathlib import Path

    digest, root = sha256(), Path(__file__).parent.parent
    for package in ("common", "denotational", "operational", "iterative", "terzetto"):
        for path in sorted((root / package).rglob("*.py"), key=Path.as_posix):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__} ({digest.hexdigest()[:8]})"
