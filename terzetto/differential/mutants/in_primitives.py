"""Wrong operators. The back ends share these, so each is tried in one of them."""

from common import operators as right
from common.run import Run
from common.source import Span
from common.values import Function, NoValue, Value
from terzetto.differential.mutants.mutant import Within

denotational, operational, iterative = map(Within, ("denotational", "operational", "iterative"))


@denotational.primitive("divide")
def division_rounds_down(a: Value, b: Value, span: Span, run: Run) -> Value:
    """`/` is Python's `//`, which rounds down and not towards zero."""
    return a // b if type(a) is int and type(b) is int and b else right.divide(a, b, span, run)


@operational.primitive("remainder")
def remainder_has_the_divisors_sign(a: Value, b: Value, span: Span, run: Run) -> Value:
    """`%` is Python's, whose result has the sign of the divisor and not of the dividend."""
    return a % b if type(a) is int and type(b) is int and b else right.remainder(a, b, span, run)


@iterative.primitive("divide")
def division_through_floats(a: Value, b: Value, span: Span, run: Run) -> Value:
    """`int(a / b)` truncates rightly, but a float holds only 53 bits."""
    return int(a / b) if type(a) is int and type(b) is int and b else right.divide(a, b, span, run)


@denotational.primitive("remainder")
def remainder_by_zero_is_the_dividend(a: Value, b: Value, span: Span, run: Run) -> Value:
    """Only `/` needs a check for zero."""
    return a if type(a) is int and type(b) is int and not b else right.remainder(a, b, span, run)


@operational.primitive("add")
def sums_wrap_at_64_bits(a: Value, b: Value, span: Span, run: Run) -> Value:
    """Integers are the machine's, so a large sum wraps around."""
    total = right.add(a, b, span, run)
    return (total + 2**63) % 2**64 - 2**63 if type(total) is int else total


@iterative.primitive("add")
def booleans_add_up(a: Value, b: Value, span: Span, run: Run) -> Value:
    """A boolean is an integer, as it is to Python's `isinstance`."""
    return a + b if isinstance(a, int) and isinstance(b, int) else right.add(a, b, span, run)


@denotational.primitive("multiply")
def zero_times_anything(a: Value, b: Value, span: Span, run: Run) -> Value:
    """A product that starts with zero is zero, whatever the other operand is."""
    return 0 if type(a) is int and a == 0 else right.multiply(a, b, span, run)


@operational.primitive("subtract")
def no_value_counts_as_zero(a: Value, b: Value, span: Span, run: Run) -> Value:
    """What has no value can be subtracted as if it were zero."""
    return right.subtract(a, 0 if type(b) is NoValue else b, span, run)


@denotational.primitive("subtract")
def differences_are_absolute(a: Value, b: Value, span: Span, run: Run) -> Value:
    """A difference is a distance, so it is never negative."""
    difference = right.subtract(a, b, span, run)
    return abs(difference) if type(difference) is int else difference


@iterative.primitive("equal")
def true_equals_one(a: Value, b: Value, span: Span, run: Run) -> Value:
    """`==` is the host's, which compares an integer with a boolean."""
    return a == b if isinstance(a, int) and isinstance(b, int) else right.equal(a, b, span, run)


@denotational.primitive("unequal")
def functions_can_be_compared(a: Value, b: Value, span: Span, run: Run) -> Value:
    """`!=` can compare any two values of one type, functions too."""
    return a is not b if type(a) is type(b) is Function else right.unequal(a, b, span, run)


@operational.primitive("at_most")
def at_most_is_strict(a: Value, b: Value, span: Span, run: Run) -> Value:
    """`a <= b` is `not a >= b`."""
    return not right.at_least(a, b, span, run)


@iterative.primitive("greater")
def booleans_are_ordered(a: Value, b: Value, span: Span, run: Run) -> Value:
    """What can be compared with `==` can be ordered, so `true > false`."""
    return a > b if type(a) is bool and type(b) is bool else right.greater(a, b, span, run)


@denotational.primitive("disjunction")
def or_is_exclusive(a: Value, b: Value, span: Span, run: Run) -> Value:
    """`or` means one or the other, but not both."""
    return right.disjunction(a, b, span, run) and a is not b


@operational.primitive("negation")
def not_takes_integers(a: Value, span: Span, run: Run) -> Value:
    """Zero is false and any other integer true, as in C."""
    return not a if type(a) is int else right.negation(a, span, run)


@iterative.primitive("is_zero")
def negatives_are_zero(a: Value, span: Span, run: Run) -> Value:
    """Numbers are natural, so what is not above zero is zero."""
    return a <= 0 if type(a) is int else right.is_zero(a, span, run)
