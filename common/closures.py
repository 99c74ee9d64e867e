"""A function or procedure as data, for the two back ends that have no host function as a value."""

from typing import Generic, TypeVar, final

from common.environment import Env
from common.syntax import Fun, Proc

Code = TypeVar("Code", Fun, Proc)


@final
class Closure(Generic[Code]):
    """`env` is where it was made, or None under dynamic scoping. `name` is that of a `rec`."""

    __slots__ = ("code", "env", "name")

    def __init__(self, code: Code, env: Env | None, name: str | None = None) -> None:
        self.code: Code = code
        self.env = env
        self.name = name
