"""The λ-calculus with numbers. Eliminating its recursion gives the CEK machine.

terzetto derive examples/elimination/evaluator.py --stage all
terzetto derive examples/elimination/evaluator.py --check 'evaluate(sum_to(100), {})'
"""


def evaluate(term, env):
    match term:
        case int():
            return term
        case str():
            return env[term]
        case ("fun", parameter, body):
            return (parameter, body, env)
        case ("+", a, b):
            return evaluate(a, env) + evaluate(b, env)
        case ("if", guard, yes, no):
            return evaluate(yes if evaluate(guard, env) else no, env)
        case ("apply", operator, operand):
            function = evaluate(operator, env)
            argument = evaluate(operand, env)
            parameter, body, home = function
            return evaluate(body, {**home, parameter: argument})
    raise ValueError(f"no term: {term!r}")


def sum_to(n):
    """The term for n + ... + 1, which recurses by being applied to itself."""
    rest = ("apply", ("apply", "self", "self"), ("+", "n", -1))
    function = ("fun", "self", ("fun", "n", ("if", "n", ("+", "n", rest), 0)))
    return ("apply", ("apply", function, function), n)
