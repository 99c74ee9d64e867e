"""Making an array, and choosing a cell. Each form is that of `.imp`."""

from dataclasses import field

from terzetto.chapters.arrays.cells import Array
from terzetto.extensions import Evaluated, Expression, Operands, construct


@construct("array(size)", gives=Array)
class NewArray(Expression):
    """Pseudocode's `new int[n]`. The cells hold `false` if the type is `bool`, and otherwise 0."""

    size: Evaluated[int]
    type: str = field(default="int", repr=False)


@construct("[items]", gives=Array)
class ArrayOf(Expression):
    """Pseudocode's `{e, …}`."""

    items: Operands[int]


@construct("array[index]", gives=int)
class Index(Expression):
    """`a[i]`"""

    array: Evaluated[Array]
    index: Evaluated[int]
