"""The language of `evaluator.py`, with a class for each kind of node.

terzetto derive examples/elimination/nodes.py --lean
terzetto derive examples/elimination/nodes.py --check 'sum_to(100).eval({})'
"""

from dataclasses import dataclass


@dataclass
class Number:
    value: int

    def eval(self, env):
        return self.value


@dataclass
class Name:
    name: str

    def eval(self, env):
        return env[self.name]


@dataclass
class Add:
    left: object
    right: object

    def eval(self, env):
        return self.left.eval(env) + self.right.eval(env)


@dataclass
class If:
    test: object
    yes: object
    no: object

    def eval(self, env):
        return (self.yes if self.test.eval(env) else self.no).eval(env)


@dataclass
class Fun:
    parameter: str
    body: object

    def eval(self, env):
        return lambda argument: self.body.eval({**env, self.parameter: argument})


@dataclass
class Apply:
    operator: object
    operand: object

    def eval(self, env):
        function = self.operator.eval(env)
        return function(self.operand.eval(env))


def sum_to(n):
    """The tree for n + ... + 1, which recurses by being applied to itself."""
    rest = Apply(Apply(Name("self"), Name("self")), Add(Name("n"), Number(-1)))
    function = Fun("self", Fun("n", If(Name("n"), Add(Name("n"), rest), Number(0))))
    return Apply(Apply(function, function), Number(n))
