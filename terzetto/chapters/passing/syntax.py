"""A call."""

from terzetto.extensions import Arguments, Evaluated, Expression, construct


@construct(None)
class FunctionCall(Expression):
    """`f(a, b)`. As a command it stands in a Discard, as do `f;` and the `main()` that follows."""

    function: Evaluated
    arguments: Arguments
