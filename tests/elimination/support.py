import inspect
import sys
from contextlib import contextmanager
from textwrap import dedent

import pytest

import terzetto
from terzetto.elimination.deriving import STAGES

each_stage = pytest.mark.parametrize("stage", STAGES)


def loaded(source):
    module = {"__name__": "sample"}
    exec(source, module)
    return module


def derived(source, stage="iterative"):
    return terzetto.derive(dedent(source), stage)


@contextmanager
def frames_to_spare(count):
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(len(inspect.stack(0)) + count)
    try:
        yield
    finally:
        sys.setrecursionlimit(before)
