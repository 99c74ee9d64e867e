"""Comprehensions as loops, and with them the built-in functions that use a generator up."""

import ast

from terzetto.elimination.context import Context
from terzetto.elimination.reading import scopes
from terzetto.elimination.reading.cpython import ends_in_short_circuit
from terzetto.elimination.reading.module import Function
from terzetto.elimination.reading.purity import Purity
from terzetto.elimination.trees import Block, assign, code, expression, load, negated

Comprehension = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp

NO_STOP = "no `StopIteration` from code elsewhere escapes into a generator expression or a `map`"


class Comprehensions:
    """Each method gives statements, which still hold calls, and the expression for the result."""

    def __init__(self, context: Context, function: Function, purity: Purity) -> None:
        self._context = context
        self._names = context.variables[function]
        self._purity = purity
        self._builtin = context.module_names
        self._claimed = {*function.scope.bindings, *context.outer}
        self._may_stop = not {"next", "StopIteration"}.isdisjoint(context.outer)

    def collected(self, node: Comprehension) -> tuple[Block, ast.expr]:
        self._open_scope(node)
        if isinstance(node, ast.DictComp):
            if node.value:
                return self._mapping(node, node.key, node.value)
            return self._gathered(node, ast.Dict([None], [node.key]), "{}", "update")
        if isinstance(node, ast.SetComp):
            return self._gathered(node, node.elt, f"{self._builtin['set']}()", "add")
        return self._gathered(node, node.elt, "[]", "append")

    def consumed(self, call: ast.Call, node: ast.GeneratorExp) -> tuple[Block, ast.expr]:
        self._open_scope(node)
        if isinstance(node.elt, ast.Starred):  # one more loop
            name = self._fresh("item")
            inner = ast.comprehension(ast.Name(name, ast.Store()), node.elt.value, [], 0)
            node.elt, node.generators = load(name), [*node.generators, inner]
        consumer = call.func.id if isinstance(call.func, ast.Name) else "join"
        before: Block = []
        options = [*call.args[1:], *(each.value for each in call.keywords)]
        if not all(isinstance(each, ast.Constant | ast.Lambda) for each in options):
            # The generator takes hold of its items before the other arguments are evaluated.
            items, first = self._fresh("source"), node.generators[0]
            before = code(f"{items} = {self._builtin['iter']}(ITEMS)", ITEMS=first.iter)
            first.iter = load(items)
        if before or consumer != "sorted":  # a key is then made before the calls, and outlives them
            self._context.module.eager.difference_update(options)
        match consumer, node.elt:
            case "any" | "all", item:
                found, settled = (
                    self._fresh("found" if consumer == "any" else "holds"),
                    consumer == "any",
                )
                step: Block = []
                if ends_in_short_circuit(item):  # as a test, it would ask for one truth fewer
                    step, item = [assign(name := self._fresh("item"), item)], load(name)
                test = item if settled else negated(item)
                step += code(f"if TEST: {found} = {settled}; break", TEST=test)
                stop = code(f"if {'' if settled else 'not '}{found}: break")
                return [*code(f"{found} = {not settled}"), *self._loops(node, step, stop)], load(
                    found
                )
            case "sum" | "min" | "max", item:
                helper = load(self._builtin["_Sum" if consumer == "sum" else "_Best"])
                arguments = call.args[1:] if consumer == "sum" else [call.func]
                total = self._fresh({"sum": "total", "min": "least", "max": "greatest"}[consumer])
                start = assign(total, ast.Call(helper, arguments, call.keywords))
                loops = self._loops(node, code(f"{total}.add(ITEM)", ITEM=item))
                return [*before, start, *loops], expression(f"{total}.result()")
            case "set", item:
                return self._gathered(node, item, "set()", "add")
            case "frozenset", item:
                loops, items_made = self._gathered(node, item, "{}", "setdefault")
                return loops, expression("frozenset(ITEMS.keys())", ITEMS=items_made)
            case "dict", ast.Tuple([key, value]) if not any(
                isinstance(each, ast.Starred) for each in (key, value)
            ):
                return self._mapping(node, key, value)
            case "dict", item:
                return self._gathered(node, ast.List([item], ast.Load()), "{}", "update")
        keywords = []
        for each in call.keywords:
            value = each.value
            if before:
                value = load(self._fresh(each.arg or "option"))
                before.append(assign(ast.unparse(value), each.value))
            keywords.append(ast.keyword(each.arg, value))
        loops, made = self._gathered(node, node.elt, "[]", "append")
        return before + loops, made if consumer == "list" else ast.Call(call.func, [made], keywords)

    def _gathered(
        self, node: Comprehension, item: ast.expr, empty: str, method: str
    ) -> tuple[Block, ast.expr]:
        items = self._fresh("items", "values")
        if isinstance(item, ast.Starred):
            item, method = item.value, {"append": "extend", "add": "update"}[method]
        step = code(f"{items}.{method}(ITEM)", ITEM=item)
        return [*code(f"{items} = {empty}"), *self._loops(node, step)], load(items)

    def _mapping(
        self, node: Comprehension, key: ast.expr, value: ast.expr
    ) -> tuple[Block, ast.expr]:
        entries = self._fresh("entries")
        step: Block = []
        if not self._purity.holds(key):  # it comes first here, and last in an assignment
            step, key = [assign(name := self._fresh("key"), key)], load(name)
        step += code(f"{entries}[KEY] = VALUE", KEY=key, VALUE=value)
        return [*code(f"{entries} = {{}}"), *self._loops(node, step)], load(entries)

    def _loops(self, node: Comprehension, body: Block, stop: Block | None = None) -> Block:
        for index, clause in reversed(list(enumerate(node.generators))):
            for test in reversed(clause.ifs):
                body = [ast.If(test, body, [])]
            loop = ast.For(clause.target, clause.iter, body, [], lineno=0)
            body = [loop, *(stop if stop and index else [])]
        if not isinstance(node, ast.GeneratorExp):
            return body
        if not self._may_stop:
            self._context.assumptions.add(NO_STOP)
            return body
        items, stopped = self._fresh("source"), self._fresh("stop")
        start, loop.iter = assign(items, loop.iter), load(items)
        guarded = f"""
try: BODY
except {self._builtin["StopIteration"]} as {stopped}:
    raise {self._builtin["RuntimeError"]}("generator raised StopIteration") from {stopped}
"""
        return [start, *code(guarded, BODY=body)]

    def _open_scope(self, node: Comprehension) -> None:
        """Its variables become the function's, under other names if theirs are in use."""
        own = scopes.bound_names(each.target for each in node.generators)
        renamed = {name: self._names.fresh(name) for name in sorted(own & self._claimed)}
        scopes.rename(scopes.inside(node), renamed)
        names = [renamed.get(name, name) for name in own]
        self._claimed.update(names)
        self._purity.ours.update(names)

    def _fresh(self, *wishes: str) -> str:
        name = self._names.fresh(*wishes)
        self._purity.ours.add(name)
        self._purity.collectors.add(name)
        return name
