"""A function or procedure as data, for the two back ends that have no host function as a value.

There is a domain for each scoping, as on slide 41. In both, `name` is that of a `rec`.
"""

from typing import Generic, TypeAlias, TypeVar, final

from common.environment import Env
from common.syntax import Fun, Proc

Code = TypeVar("Code", Fun, Proc)


@final
class StaticClosure(Generic[Code]):
    """⟪xs, e, ρ⟫: the code, and the environment in which it was made."""

    __slots__ = ("code", "env", "name")

    def __init__(self, code: Code, env: Env, name: str | None = None) -> None:
        self.code: Code = code
        self.env = env
        self.name = name


@final
class DynamicClosure(Generic[Code]):
    """⟪xs, e⟫: the code alone."""

    __slots__ = ("code", "name")

    def __init__(self, code: Code, name: str | None = None) -> None:
        self.code: Code = code
        self.name = name


Closure: TypeAlias = StaticClosure[Code] | DynamicClosure[Code]
