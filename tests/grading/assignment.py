"""The example assignment's starter, finished rightly or with a fault."""

import shlex
import sys

from tests.grading.students import changed
from tests.support import EXAMPLES

ASSIGNMENT = EXAMPLES / "assignment"
STARTER = (ASSIGNMENT / "interp.py").read_text("utf-8")
RUN = f"{shlex.quote(sys.executable)} -S interp.py {{}}"

PROCEDURES = """case "Call":
            call(evaluate(node["procedure"], env), node["arguments"], env, run_block)"""
SOLUTION = changed(
    STARTER,
    ('# Task 1: "/" and "%".', '"/": lambda a, b: divide(a, b), "%": lambda a, b: a - b * divide(a, b),'),
    ("# Task 2: If and Let. Task 3: Fun, Rec and Apply. Task 4: Proc.", """case "If":
            return evaluate(node["then" if evaluate(node["guard"], env) else "otherwise"], env)
        case "Let":
            return evaluate(node["body"], env | {node["name"]: evaluate(node["bound"], env)})
        case "Fun" | "Proc":
            return node, env, None
        case "Rec":
            return node["function"], env, node["name"]
        case "Apply":
            return call(evaluate(node["function"], env), node["arguments"], env, evaluate)"""),
    ("# Task 2: IfCommand and While. Task 4: Call.", f"""case "IfCommand":
            for command in node["then" if evaluate(node["guard"], env) else "otherwise"]:
                execute(command, env)
        case "While":
            while evaluate(node["guard"], env):
                for command in node["body"]:
                    execute(command, env)
        {PROCEDURES}"""),
    ('raise NotImplementedError("Task 5: declarations that see each other")', """env = dict(env)
            env.update((each["name"], evaluate(each["bound"], env)) for each in section["recursive"])"""),
    ("def show(", """def divide(a, b):
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def call(closure, arguments, env, run):
    code, home, name = closure
    values = [evaluate(each, env) for each in arguments]
    return run(code["body"], home | {name: closure} | dict(zip(code["parameters"], values)))


def show("""),
)  # fmt: skip
FOUR = {
    "right": SOLUTION,
    "floor division": changed(SOLUTION, ("lambda a, b: divide(a, b)", "operator.floordiv")),
    "dynamic scope": changed(SOLUTION, ("home | {name", "env | {name")),
    "no procedures": changed(SOLUTION, (PROCEDURES, ""), ('"Fun" | "Proc"', '"Fun"')),
}


def hand_in(folder, text):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "interp.py").write_text(text, "utf-8")
    return folder
