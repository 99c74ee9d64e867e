"""Reading a teacher's TOML file: a rubric or a mapping."""

import tomllib
from collections.abc import Collection
from typing import Any

from common.errors import ProgramError
from terzetto.differential.outside.interpreter import CannotTest
from terzetto.text.reading import UnreadableFile, read_source


def read_table(path: str, keys: Collection[str]) -> dict[str, Any]:
    try:
        said = tomllib.loads(read_source(path).text)
    except UnreadableFile as error:
        raise CannotTest(str(error)) from None
    except (ValueError, ProgramError) as error:
        raise CannotTest(f"{path}: {error}") from None
    for key in said:
        if key not in keys:
            raise CannotTest(f"{path}: `{key}` is unknown; the keys are {', '.join(keys)}")
    if (version := said.get("version", 1)) != 1:
        raise CannotTest(f"{path}: version {version!r} is unknown; this Terzetto reads version 1")
    return said
