import pytest

from tests.support import required_tool


@pytest.fixture(autouse=True)
def ocaml():
    required_tool("ocaml")
