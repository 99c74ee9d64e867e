"""A finding: a shrunk disagreement, the file that keeps it, and the command that replays it."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from hashlib import sha256
from itertools import count
from pathlib import Path
from typing import Any

from terzetto.differential.cases.trees import size
from terzetto.differential.comparing.judges import Disagreement
from terzetto.differential.outside.interpreter import Answer
from terzetto.platforms import null_device, shell_line
from terzetto.text.writing import is_free_for, write_file

Options = Mapping[str, object]  # arguments of `terzetto.diff`


@dataclass(frozen=True)
class Finding:
    """`seed` and `index` name the generated program that `source` was shrunk from."""

    kind: str
    summary: str
    source: str
    input: str
    scoping: str
    results: Mapping[str, Answer]
    nodes: int
    seed: int
    index: int
    repeatable: bool  # False if the interpreter answered otherwise when asked again
    replay: str
    path: str | None = None
    language: str = "imp"
    switches: Mapping[str, str] = field(default_factory=dict)  # binding, passing and order

    @classmethod
    def of(
        cls, found: Disagreement, seed: int, index: int, repeatable: bool, options: Options
    ) -> Finding:
        """Until it is saved, its replay is a line of Python."""
        case = found.respelt or found.case
        arguments = {"scoping": found.switches.scoping, "input": case.input, **options}
        if case.language != "imp":
            arguments |= {"language": case.language, **found.switches.given}
        keywords = ", ".join(f"{name}={_in_python(value)}" for name, value in arguments.items())
        return cls(
            kind=found.kind,
            summary=found.summary,
            source=case.source,
            input=case.input,
            scoping=found.switches.scoping,
            results=found.results,
            nodes=size(found.case.block),
            seed=seed,
            index=index,
            repeatable=repeatable,
            replay=f"terzetto.diff({case.source!r}, {keywords})",
            language=case.language,
            switches=found.switches.given,
        )

    def saved(self, folder: str | os.PathLike[str], options: Options) -> Finding:
        """The name comes from the content, and has a number too if the files there were edited."""
        digest = sha256(self.replay.encode("utf-8", "replace")).hexdigest()[:8]
        Path(folder).mkdir(parents=True, exist_ok=True)
        for number in count(1):
            stem = f"{self.kind}-{digest}{f'-{number}' * (number > 1)}"
            path = Path(folder, f"{stem}.{self.language}")
            replay, files = self._files(path, options)
            if all(is_free_for(name, data) for name, data in files.items()):
                break
        for name, data in files.items():
            write_file(name, data)
        return replace(self, path=str(path), replay=replay)

    def _files(self, path: Path, options: Options) -> tuple[str, dict[Path, bytes]]:
        """Its replay from this path, and what to write."""
        input = path.with_suffix(".input") if self.input else None
        replay = self.replay
        if not any(map(callable, options.values())):
            replay = _command(path, input, {"scoping": self.scoping, **self.switches, **options})
        # Not as comments in the program, which the interpreter under test may not cope with.
        texts = {path: self.source, path.with_suffix(".txt"): f"{self.summary}\n{replay}\n"}
        texts |= {input: self.input} if input else {}
        return replay, {name: text.encode("utf-8", "replace") for name, text in texts.items()}

    def as_dict(self) -> dict[str, Any]:
        results = {name: answer.as_dict() for name, answer in self.results.items()}
        return {**vars(self), "results": results}


def _command(path: Path, input: Path | None, options: Options) -> str:
    words = ["terzetto", "diff", f"./{path}" if str(path).startswith("-") else str(path)]
    for name, value in options.items():
        if name == "extensions" and isinstance(value, list):
            words += [word for each in value for word in ("--with", each)]
            continue
        words += ["--" + name.replace("_", "-"), *([] if value is True else [str(value)])]
    return f"{shell_line(words)} < {shell_line([str(input or null_device())])}"


def _in_python(value: object) -> str:
    name = getattr(value, "__name__", "")
    return repr(value) if not callable(value) else name if name.isidentifier() else "mine"
