"""Declaring, throwing and catching. An exception's name is a Word, since it hides no variable."""

from common import nodes
from terzetto.extensions import Body, Command, Definition, Word, construct


@construct("exception name;")
class ExceptionDeclaration(Definition):
    """`exception E;`, in a section of its own."""

    name: Word


@construct("throw name;")
class Throw(Command):
    """`throw E;` and `throw new E();`"""

    name: Word


@nodes.construct()  # it has no rule of its own
class Catch(nodes.Node):
    """`catch E { … }`"""

    name: Word
    handler: Body


@construct(None)
class Try(Command):
    """Pseudocode's `try { … } catch E { … } catch F { … }`. The first that fits is taken."""

    body: Body
    catches: tuple[Catch, ...]


@construct("try body catch name handler")
class TryCatch(Command):
    """The `try` of `.imp`, which has one `catch`."""

    body: Body
    name: Word
    handler: Body
