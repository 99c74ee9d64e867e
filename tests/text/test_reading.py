"""However a file was saved or pasted, it gives what the clean file gives."""

import io
import unicodedata

import pytest

from common.switches import STATIC
from terzetto.languages import language_of
from terzetto.running.engine import Engine
from terzetto.running.limits import Limits
from terzetto.text.reading import read_source, stream_words
from tests.support import terzetto_cli

CLEAN = {
    ".imp": '# caffè\nvar città = 5 - 7;\nfun f(n) = (fun (m) -> -m)(n);\nprint "x:", f(!città);\n',
    ".ml": '(* caffè *)\nlet e = Let("città", Eint (-2), Minus (Den "città"));;\n'
    "# sem e (emptyenv Unbound) (emptystore Undefined);;\n- : eval = Int 2\n",
}
OUTPUT = {".imp": "x: 2\n", ".ml": "- : eval = Int 2\n"}


def curled(text):
    parts = text.split('"')
    return parts[0] + "".join("”“"[index % 2] + part for index, part in enumerate(parts[1:], 1))


VARIANTS = {
    **{
        encoding: lambda text, encoding=encoding: text.encode(encoding)
        for encoding in (
            "utf-8",
            "utf-8-sig",
            "utf-16",
            "utf-16-le",
            "utf-16-be",
            "utf-32",
            "cp1252",
        )
    },
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode("cp1252"),
    **{
        f"U+{ord(space):X}": lambda text, space=space: text.replace(
            " ", space + " " + space
        ).encode()
        for space in "\u200b\u200c\u200d\u2060\ufeff\u202f"
    },
    "curled quotes": lambda text: curled(text).encode("cp1252"),
    **{dash: lambda text, dash=dash: text.replace("-", dash).encode() for dash in "–—−‑"},
    "decomposed": lambda text: text.replace(
        "città", unicodedata.normalize("NFD", "città"), 1
    ).encode(),
}


def output_of(path):
    output = []
    engine = Engine("iterative", Limits().start(STATIC, (), output.append))
    engine.execute(language_of(str(path)).parse(read_source(str(path))))
    assert not engine.errors
    return "".join(output)


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("extension", CLEAN)
def test_variant(variant, extension, tmp_path):
    path = tmp_path / f"perché no{extension.upper()}"
    path.write_bytes(VARIANTS[variant](CLEAN[extension]))
    assert output_of(path) == OUTPUT[extension]


def test_text_in_a_string_stays_as_typed(tmp_path):
    text = "“a”\xa0– e\u0301\u200b\t#"
    path = tmp_path / "text.imp"
    path.write_text(f'print "{text}";', "utf-8")
    assert output_of(path) == text + "\n"


class Trickle(io.BytesIO):
    def read1(self, size=-1):
        return self.read(5)


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("stream", [io.BytesIO, Trickle])
def test_piped_input(variant, stream):
    words = stream_words(stream(VARIANTS[variant]("1234567 -3.\n45 6\n")))
    assert list(words) == ["1234567", "-3.", "45", "6"]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("folder.imp", "folder", "directory"),
        ("picture.imp", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
        ("noise.ml", bytes(range(1, 256)) * 4, "binary"),
        ("missing.imp", None, "no such file"),
        ("notes.txt", b"skip;", "extension .txt is unknown"),
        ("large.imp", b" " * 3_000_000, "source limit of 2 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unreadable_file_gets_one_line(name, content, cause, tmp_path):
    path = tmp_path / name
    if content == "folder":
        path.mkdir()
    elif content is not None:
        path.write_bytes(content)
    done = terzetto_cli("run", path)
    [line] = done.stderr.splitlines()
    assert (done.returncode, done.stdout) == (2, "")
    assert name in line
    assert cause in line


@pytest.mark.parametrize("text", ["È", "PERCHÉ", "groß", "perché…"])
def test_windows_bytes_that_are_utf8_by_chance(text, tmp_path):
    path = tmp_path / "text.imp"
    path.write_text(f"print “{text}”;", "cp1252")
    assert output_of(path) == text + "\n"


@pytest.mark.parametrize("name", ["è", "λλλ"])
def test_a_windows_line_pasted_into_a_utf8_file(name, tmp_path):
    path = tmp_path / "mixed.imp"
    path.write_bytes(f'print "{name}";\n'.encode() + 'print "città";'.encode("cp1252"))
    assert output_of(path) == f"{name}\ncittà\n"
