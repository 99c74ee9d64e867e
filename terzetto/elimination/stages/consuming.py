"""Before the stages: a `map`, or a generator in a variable, moves to where it is used up.

There it is a generator expression or a loop, which the stages know how to take apart.
"""

import ast

from terzetto.elimination.reading import scopes
from terzetto.elimination.reading.module import Function, Module
from terzetto.elimination.reading.recursion import Recursion
from terzetto.elimination.reading.references import HANDED_OVER, LAZY, is_captured
from terzetto.elimination.trees import (
    LOOPS,
    Block,
    assign,
    code,
    expression,
    load,
    negated,
    replace_children,
)
from terzetto.elimination.writing.names import Names, identifiers


def expose_calls(recursion: Recursion) -> set[ast.AST]:
    """In place. Gives the functions that have changed."""
    module, changed = recursion.module, set[ast.AST]()
    for circle in recursion.circles:
        spelt = set[str]().union(*(identifiers(each) for each in {e.caller.node for e in circle}))
        # A `StopIteration` would end a `map` quietly, and nothing else.
        if spelt & {"next", "StopIteration"}:
            continue
        lazy = {}
        for each in circle:
            around = list(module.ancestors(each.node))
            if each.obstacle == HANDED_OVER and _is_map(around[0], each.node, module):
                lazy[around[0]] = each.caller
            elif each.obstacle == LAZY:
                generators = (e for e in around if isinstance(e, ast.GeneratorExp))
                lazy[next(e for e in generators if e not in module.eager)] = each.caller
        for node, function in lazy.items():
            assert isinstance(node, ast.Call | ast.GeneratorExp)
            if not function.is_lambda and _Mover(module, function).move(node):
                changed.add(function.node)
    return changed


def _is_map(call: ast.AST, function: ast.expr, module: Module) -> bool:
    """Whether it is a `map` whose function may as well be evaluated for each item."""
    match call:
        case ast.Call(ast.Name("map"), [first, _, *_] as arguments, []) if first is function:
            scope = module.scope_of[call]
            if not module.is_builtin("map", scope) or ast.Starred in map(type, arguments):
                return False
            if isinstance(function, ast.Lambda):
                plain = [each.arg for each in function.args.args]
                every = [each.arg for each in scopes.parameters(function.args)]
                simple = not any(scopes.walrus_targets([function.body]))
                simple &= not any(scopes.closures([function.body], module.eager))
                return simple and plain == every and len(plain) == len(arguments) - 1
            if isinstance(function, ast.Attribute) and function.attr not in module.stores:
                function = function.value
            return isinstance(function, ast.Name) and len(module.meanings(function.id, scope)) == 1
    return False


class _Mover:
    def __init__(self, module: Module, function: Function) -> None:
        self._module = module
        self._function = function
        self._names = Names(identifiers(function.node))

    def move(self, node: ast.Call | ast.GeneratorExp) -> bool:
        module = self._module
        if any(module.meanings(each, module.scope_of[node]) for each in ("iter", "zip", "range")):
            return False
        place = self._only_use(node) or node
        user = module.parents[place]
        simple = isinstance(node, ast.Call) or len(node.generators) == 1
        loops = simple and isinstance(user, ast.For) and user.iter is place
        filters = isinstance(node, ast.GeneratorExp) and node.generators[0].ifs
        feeds = (
            isinstance(node, ast.Call)
            and isinstance(user, ast.comprehension)
            and user.iter is place
        )
        count = _unpacked(user) if simple and not filters else None
        if not (loops or feeds or count or module.is_consumed(place)):
            return False
        if feeds and not identifiers(node).isdisjoint(module.scopes[module.parents[user]].bindings):
            return False  # within the comprehension, those names would mean its own variables
        if isinstance(node, ast.GeneratorExp) and is_captured(node, module):
            return False
        if not isinstance(node, ast.GeneratorExp) and any(scopes.walrus_targets([node])):
            return False
        generator = node if isinstance(node, ast.GeneratorExp) else self._generator(node)
        first = generator.generators[0]
        if isinstance(place, ast.Name):  # the variable now holds what the generator reads
            self._replace(node, expression("iter(ITEMS)", ITEMS=first.iter))
            first.iter = load(place.id)
        if count:  # unpacking asks for one item more than it needs
            first.target = ast.Tuple([self._variable("index"), first.target], ast.Store())
            first.iter = expression(f"zip(range({count + 1}), ITEMS)", ITEMS=first.iter)
            listed = ast.ListComp(generator.elt, generator.generators)
            return self._replace(place, expression("iter(ITEMS)", ITEMS=listed))
        if feeds:
            assert isinstance(user, ast.comprehension)
            self._feed(user, generator)
            return True
        if loops:
            assert isinstance(user, ast.For)
            self._fuse(user, generator)
            return True
        return self._replace(place, generator)

    def _only_use(self, node: ast.expr) -> ast.Name | None:
        """Where the variable that holds it is read, if that happens just once, further down."""
        module = self._module
        match statement := module.parents[node]:
            case ast.Assign([ast.Name(name)]) if name in self._function.scope.bindings:
                block = module.block_of(statement)
            case _:
                return None
        later = [e for n, e in scopes.mentions(block[block.index(statement) + 1 :]) if n == name]
        every = [e for n, e in scopes.mentions(self._function.body) if n == name]
        reads = [each for each in every if not scopes.name_bound(each)]
        if len(later) != 1 or later[0] not in reads or not isinstance(use := later[0], ast.Name):
            return None
        # Other branches may use the name in the same way, each for a value of its own.
        for read in reads:
            previous: ast.AST = read
            for around in module.ancestors(read):
                if isinstance(previous, ast.stmt) and _binds(
                    module.block_of(previous), previous, name
                ):
                    break
                once = getattr(around, "iter", None) is previous and isinstance(around, ast.For)
                if isinstance(around, (*LOOPS, *scopes.SCOPES)) and not once:
                    return None
                previous = around
        return use

    def _generator(self, call: ast.Call) -> ast.GeneratorExp:
        function, *lists = call.args
        if isinstance(function, ast.Lambda):
            names, item = [each.arg for each in function.args.args], function.body
        else:
            names = [self._names.fresh("item", "each", "element") for _ in lists]
            item = ast.copy_location(ast.Call(function, list(map(load, names)), []), call)
        items = lists[0] if len(lists) == 1 else ast.Call(load("zip"), lists, [])
        made = expression(f"(ITEM for {', '.join(names)} in ITEMS)", ITEM=item, ITEMS=items)
        assert isinstance(made, ast.GeneratorExp)
        return made

    def _fuse(self, loop: ast.For, generator: ast.GeneratorExp) -> None:
        [clause] = generator.generators
        self._rename(generator)
        skips: Block = [
            ast.If(negated(test), code("continue"), [], lineno=0) for test in clause.ifs
        ]
        loop.body[:0] = [*skips, assign(loop.target, generator.elt)]
        loop.target, loop.iter = clause.target, clause.iter

    def _feed(self, clause: ast.comprehension, generator: ast.GeneratorExp) -> None:
        """`for y in map(f, items)` becomes `for item in items for y in [f(item)]`."""
        comprehension = self._module.parents[clause]
        assert isinstance(comprehension, scopes.COMPREHENSIONS)
        self._rename(generator)
        comprehension.generators.insert(
            comprehension.generators.index(clause), generator.generators[0]
        )
        clause.iter = ast.List([generator.elt], ast.Load())

    def _rename(self, generator: ast.GeneratorExp) -> None:
        """Its variables leave its scope, and must not hide others."""
        own = scopes.bound_names([generator.generators[0].target])
        clashing = sorted(own & identifiers(self._function.node))
        scopes.rename(
            scopes.inside(generator), {each: self._names.fresh(each) for each in clashing}
        )

    def _variable(self, wish: str) -> ast.expr:
        return ast.Name(self._names.fresh(wish), ast.Store())

    def _replace(self, old: ast.expr, new: ast.expr) -> bool:
        # An earlier move may have given it another parent.
        for parent in ast.walk(self._function.node):
            if old in ast.iter_child_nodes(parent):
                replace_children(parent, lambda child: new if child is old else child)
                return True
        return False


def _binds(block: Block, statement: ast.stmt, name: str) -> bool:
    """Whether an assignment to the name comes before the statement, in its block."""
    earlier = block[: block.index(statement)]
    return name in scopes.bound_names(each for each in earlier if isinstance(each, ast.Assign))


def _unpacked(statement: ast.AST) -> int | None:
    """How many items an assignment takes, if that is fixed."""
    match statement:
        case ast.Assign([ast.Tuple(places) | ast.List(places)]):
            return None if ast.Starred in map(type, places) else len(places)
    return None
