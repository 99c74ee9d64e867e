"""Telling a page that Terzetto wrote, and nobody has changed since, from any other file."""

import re
from hashlib import sha256

_CHARSET = '<meta charset="utf-8">\n'
_SEAL = re.compile(rb'<meta name="terzetto-sha256" content="(\w+)">\n')
# Pages of version 1 have no seal, but are all the same apart from their title and their data.
_VARYING = re.compile(rb'(<title>|<h1>|<script id="data"[^>]*>)[^<]*')
_VERSION_1 = "85b344396cdb72d96e17595b16359ceef31eb00a1eee10ec0d5c1ce513b41454"


def sealed(page: str) -> str:
    seal = f'<meta name="terzetto-sha256" content="{sha256(page.encode()).hexdigest()}">\n'
    return page.replace(_CHARSET, _CHARSET + seal, 1)


def is_untouched(page: bytes) -> bool:
    if seal := _SEAL.search(page):
        return sha256(_SEAL.sub(b"", page, 1)).hexdigest().encode() == seal[1]
    return sha256(_VARYING.sub(rb"\1", page)).hexdigest() == _VERSION_1
