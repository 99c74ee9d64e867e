"""An interpreter to finish. Run it as `python3 interp.py program.json`; README.md has the task."""

import json
import operator
import sys
from typing import Any

Node = dict[str, Any]  # of the JSON tree
Env = dict[str, Any]  # what each name stands for. Never change one: `env | {name: value}` copies it


class Variable:
    def __init__(self, content: int | bool) -> None:
        self.content = content


OPERATORS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "and": operator.and_,
    "or": operator.or_,
    # Task 1: "/" and "%".
}
UNARY = {"-": operator.neg, "not": operator.not_, "iszero": lambda n: n == 0}


def evaluate(node: Node, env: Env) -> Any:
    match node["type"]:
        case "Literal":
            return node["value"]
        case "Name":
            return env.get(node["name"])
        case "Unary":
            return UNARY[node["operator"]](evaluate(node["operand"], env))
        case "Binary":
            left, right = evaluate(node["left"], env), evaluate(node["right"], env)
            return OPERATORS[node["operator"]](left, right)
        case "New":
            return Variable(evaluate(node["initial"], env))
        case "Content":
            return evaluate(node["variable"], env).content
        # Task 2: If and Let. Task 3: Fun, Rec and Apply. Task 4: Proc.
    raise NotImplementedError(node["type"])


def execute(node: Node, env: Env) -> None:
    match node["type"]:
        case "Skip":
            pass
        case "Assign":
            evaluate(node["target"], env).content = evaluate(node["value"], env)
        case "Print":
            items = [
                each if type(each) is str else show(evaluate(each, env)) for each in node["items"]
            ]
            print(*items)
        case "Block":
            run_block(node, env)
        # Task 2: IfCommand and While. Task 4: Call.
        case other:
            raise NotImplementedError(other)


def run_block(block: Node, env: Env) -> Env:
    for section in block["sections"]:
        for declaration in section["declarations"]:
            env = env | {declaration["name"]: evaluate(declaration["bound"], env)}
        if section["recursive"]:
            raise NotImplementedError("Task 5: declarations that see each other")
        for command in section["commands"]:
            execute(command, env)
    return env


def show(value: int | bool) -> str:
    return str(value).lower()


def main() -> None:
    sys.stdout.reconfigure(encoding="utf-8")
    sys.setrecursionlimit(10_000)
    with open(sys.argv[1], encoding="utf-8") as file:
        program = json.load(file)["program"]
    env = run_block(program, {})
    if '"type": "Print"' not in json.dumps(program):  # a silent program shows its variables
        for name, value in env.items():
            if isinstance(value, Variable):
                print(name, "=", show(value.content))


if __name__ == "__main__":
    main()
