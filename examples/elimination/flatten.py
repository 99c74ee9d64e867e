"""Print the operational back end as one module, in which `derive` can see the recursion.

python examples/elimination/flatten.py | terzetto derive - --lean

The rules are copied as they stand. Only the table is rewritten, as the `match` that it stands for.
"""

import ast
import inspect
import re

from operational import RULES, commands, declarations, dispatch, expressions, functions


def flattened():
    imports, definitions = {"from common import syntax": None}, []
    for module in (dispatch, expressions, functions, commands, declarations):
        source = inspect.getsource(module)
        for node in ast.parse(source).body:
            text = ast.get_source_segment(source, node)
            if isinstance(node, ast.FunctionDef):
                definitions.append(without_table(text))
            elif isinstance(node, ast.ImportFrom) and not node.module.startswith("operational"):
                imports[text] = None
    imports["from common.operators import PRIMITIVES"] = None
    return "\n\n\n".join(["\n".join(imports), *definitions]) + "\n"


def without_table(text):
    text = re.sub(r" +if .*\n.*\.semd\[.*\n", "", text)  # only an extension has rules there
    text = re.sub(r"return _rules\(\)\.(\w+)\[type\(node\)\](.*)", as_match, text)
    text = text.replace("_rules().primitives", "PRIMITIVES")
    return re.sub(r"_rules\(\)\.(\w+)", lambda found: getattr(RULES, found[1]).__name__, text)


def as_match(found):
    patterns = {}
    for kind, rule in getattr(RULES, found[1]).items():
        patterns.setdefault(rule.__name__, []).append(f"syntax.{kind.__name__}()")
    lines = ["match node:"]
    for rule, kinds in patterns.items():
        lines += f"        case {' | '.join(kinds)}:", f"            return {rule}{found[2]}"
    return "\n".join(lines)


if __name__ == "__main__":
    print(flattened(), end="")
