"""One walk over the tree, which resolves names and tells the solver how values flow."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from graphlib import CycleError, TopologicalSorter

from common import syntax
from common.syntax import Block, Command, Expression
from terzetto.compiler.analysis.flow import (
    BOOL,
    FUNCTION,
    INT,
    MISSING,
    OPAQUE,
    PROCEDURE,
    STORABLE,
    UNKNOWN,
    Flow,
    Routine,
    Solver,
    Variable,
)
from terzetto.compiler.analysis.terms import Analysis, Slot, Term

Operation = syntax.Unary | syntax.Binary


class UnknownConstruct(Exception):
    """The tree has a construct of an extension, for which the compiler has no Python."""


def analyse(
    tree: Block | Expression, *, static: bool, is_foreign: Callable[[Operation], bool]
) -> Analysis:
    """`is_foreign` tells the operators that a front end brings, which may give any storable."""
    resolver = _Resolver(static, is_foreign)
    return resolver.conclude(
        resolver.block(tree) if isinstance(tree, Block) else resolver.evaluated(tree)
    )


class _Resolver:
    def __init__(self, static: bool, is_foreign: Callable[[Operation], bool]) -> None:
        self.static = static
        self.is_foreign = is_foreign
        self.solver = Solver()
        self.nothing, self.integer, self.boolean = Flow(), Flow(INT), Flow(BOOL)
        self.main = self.routine = Routine(PROCEDURE, 0)
        self.routines: list[Routine] = []
        self.calls: list[tuple[Term, str]] = []
        self.visible: defaultdict[str, list[Slot]] = defaultdict(list)  # innermost last
        self.bindings: defaultdict[str, list[Slot]] = defaultdict(list)
        # Under dynamic scoping, the uses of a name in a body that does not bind it.
        self.free: defaultdict[str, list[Term]] = defaultdict(list)

    # Names

    def bind(self, name: str, flow: Flow, *, lasting: bool) -> Slot:
        binding = Slot(name, flow, self.routine, lasting=lasting)
        self.visible[name].append(binding)
        self.bindings[name].append(binding)
        return binding

    def bind_to(self, name: str, bound: Term, *, lasting: bool) -> Slot:
        binding = self.bind(name, bound.flow, lasting=lasting)
        binding.is_plain = type(bound.node) is syntax.New
        return binding

    def unbind(self, bindings: Sequence[Slot]) -> None:
        for binding in bindings:
            self.visible[binding.name].pop()

    def name(self, node: syntax.Name) -> Term:
        visible = self.visible[node.name]
        binding = visible[-1] if visible else None
        if self.static or self.routine is (binding.routine if binding else self.main):
            term = Term(node, binding.flow if binding else Flow(MISSING))
        else:
            term = Term(node, Flow() if binding and binding.lasting else Flow(MISSING))
            self.free[node.name].append(term)
        term.binding = binding
        return term

    # Expressions

    def variable(self, node: Expression) -> Term:
        """The operand of `!`, or the target of `:=` or `read`."""
        return self.name(node) if type(node) is syntax.Name else self.denoted(node)

    def denoted(self, node: Expression) -> Term:
        match node:
            case syntax.Name():
                term = self.name(node)
                if term.binding is not None:
                    term.binding.is_plain = False
                return term
            case syntax.New():
                term = Term(node, Flow(Variable()), [self.evaluated(node.initial)])
                self.solver.store(term.flow, term.parts[0].flow)
                return term
            case syntax.Proc():
                return self.abstraction(node)
        return self.evaluated(node)

    def evaluated(self, node: Expression) -> Term:
        match node:
            case syntax.Literal():
                known = {int: self.integer, bool: self.boolean}
                return Term(node, known.get(type(node.value)) or Flow(OPAQUE))
            case syntax.Name():
                denoted = self.denoted(node)
                return Term(node, self.solver.evaluate(denoted.flow), [denoted])
            case syntax.Binary():
                operands = [self.evaluated(node.left), self.evaluated(node.right)]
                return Term(node, self.result_of(node), operands)
            case syntax.Unary():
                return Term(node, self.result_of(node), [self.evaluated(node.operand)])
            case syntax.Content():
                variable = self.variable(node.variable)
                return Term(node, self.solver.read(variable.flow), [variable])
            case syntax.If():
                parts = [self.evaluated(part) for part in (node.guard, node.then, node.otherwise)]
                term = Term(node, Flow(), parts)
                for branch in parts[1:]:
                    self.solver.copy(branch.flow, term.flow)
                return term
            case syntax.Let():
                bound = self.denoted(node.bound)
                binds = [self.bind_to(node.name, bound, lasting=False)]
                body = self.evaluated(node.body)
                self.unbind(binds)
                return self.ending(Term(node, body.flow, [bound, body], binds))
            case syntax.Apply():
                return self.ending(self.call(node, FUNCTION, self.evaluated(node.function)))
            case syntax.Fun():
                return self.abstraction(node)
            case syntax.Rec():
                flow = Flow(Routine(FUNCTION, len(node.function.parameters)))
                function = self.abstraction(node.function, flow, node.name)
                return Term(node, flow, [function])
            case syntax.New() | syntax.Proc():  # these are refused at once
                return Term(node, self.nothing)
        raise UnknownConstruct(node)

    def result_of(self, node: Operation) -> Flow:
        if self.is_foreign(node):
            return Flow(*STORABLE)
        return self.integer if syntax.operator_of(node).gives is int else self.boolean

    def ending(self, term: Term) -> Term:
        """The locations that a `let` or an application denotes end with it."""
        for part in term.parts if self.static else ():  # or else no function holds a location
            if type(part.node) is syntax.New and part.parts:
                self.solver.end(part.made, term.flow)
        return term

    def call(self, node: syntax.Apply | syntax.Call, kind: str, callee: Term) -> Term:
        arguments = [self.denoted(argument) for argument in node.arguments]
        flows = [argument.flow for argument in arguments]
        result = self.solver.call(self.routine, kind, callee.flow, flows)
        term = Term(node, result, [callee, *arguments])
        self.calls.append((term, kind))
        return term

    def abstraction(
        self, node: syntax.Fun | syntax.Proc, flow: Flow | None = None, rec: str | None = None
    ) -> Term:
        """It binds the `rec` name, if there is one, and then its parameters."""
        term = Term(node, flow or _flow_of(node))
        outer, self.routine = self.routine, term.made
        outer.has_inner_routines = True
        self.routines.append(self.routine)
        binds = [] if rec is None else [self.bind(rec, term.flow, lasting=False)]
        for name, parameter in zip(node.parameters, self.routine.parameters, strict=True):
            binds.append(self.bind(name, parameter, lasting=type(node) is syntax.Proc))
        body = self.block(node.body) if isinstance(node.body, Block) else self.evaluated(node.body)
        self.solver.copy(body.flow, self.routine.result)
        self.unbind(binds)
        term.parts, term.binds, self.routine = [body], binds, outer
        return term

    # Commands

    def command(self, node: Command) -> Term:
        parts: list[Term] = []
        match node:
            case syntax.Assign():
                parts = [self.variable(node.target), self.evaluated(node.value)]
                self.solver.store(parts[0].flow, parts[1].flow)
            case syntax.Read():
                parts = [self.variable(node.target)]
                self.solver.store(parts[0].flow, self.integer)
            case syntax.Call():
                return self.call(node, PROCEDURE, self.denoted(node.procedure))
            case syntax.IfCommand():
                guard = self.evaluated(node.guard)
                parts = [guard, self.commands(node.then), self.commands(node.otherwise)]
            case syntax.While():
                parts = [self.evaluated(node.guard), self.commands(node.body)]
            case syntax.Print():
                parts = [self.evaluated(item) for item in node.items if not isinstance(item, str)]
            case Block():
                return self.block(node)
            case _ if type(node) is not syntax.Skip:
                raise UnknownConstruct(node)
        return Term(node, self.nothing, parts)

    def commands(self, nodes: Sequence[Command]) -> Term:
        return Term(None, self.nothing, [self.command(node) for node in nodes])

    def block(self, node: Block) -> Term:
        parts: list[Term] = []
        binds: list[Slot] = []
        for section in node.sections:
            for declaration in section.declarations:
                if type(declaration) is not syntax.Declaration:
                    raise UnknownConstruct(declaration)
                bound = self.denoted(declaration.bound)
                binds.append(self.bind_to(declaration.name, bound, lasting=True))
                parts.append(Term(declaration, self.nothing, [bound], binds[-1:]))
            if section.recursive:
                parts.append(self.recursive_group(section))
                binds += parts[-1].binds
            parts += self.commands(section.commands).parts
        self.unbind(binds)
        return Term(node, self.nothing, parts, binds)

    def recursive_group(self, section: syntax.Section) -> Term:
        nodes, binds = [], []
        for declaration in section.recursive:
            assert isinstance(declaration.bound, (syntax.Fun, syntax.Proc))
            nodes.append(declaration.bound)
            binds.append(self.bind(declaration.name, _flow_of(declaration.bound), lasting=True))
        parts = [self.abstraction(node, each.flow) for node, each in zip(nodes, binds, strict=True)]
        return Term(section, self.nothing, parts, binds)

    # When the whole tree has been seen

    def conclude(self, term: Term) -> Analysis:
        table = [name for name, uses in self.free.items() if self.needs_table(name, uses)]
        self.solver.solve()
        for call, kind in self.calls:
            for callee in () if call.is_sure_call(kind) else call.parts[0].flow.atoms:
                if isinstance(callee, Routine):
                    callee.is_checked = True
        numbers_locations = self.solver.has_outlived_variables
        for bindings in self.bindings.values() if numbers_locations else ():
            for binding in bindings:
                binding.is_plain = False
        deepest = None if self.may_recurse() else len(self.routines)
        results = (atom for routine in self.routines for atom in routine.result.atoms)
        returns_functions = any(isinstance(atom, Routine) or atom is UNKNOWN for atom in results)
        return Analysis(term, self.main, table, deepest, numbers_locations, returns_functions)

    def needs_table(self, name: str, uses: Sequence[Term]) -> bool:
        """Not if the main program declares the name, nothing hides it, and all uses are in its
        scope: then every caller passes on that one binding. Otherwise a use may meet any of them.
        """
        bindings, current = self.bindings[name], Flow()
        is_fixed = not bindings or (
            len(bindings) == 1
            and bindings[0].lasting
            and bindings[0].routine is self.main
            and all(use.binding for use in uses)
        )
        for binding in bindings:
            self.solver.copy(binding.flow, current)
            if not is_fixed:
                binding.in_table, binding.is_plain = True, False
        for use in uses:
            self.solver.copy(current, use.flow)
            if not is_fixed:
                use.in_table, use.binding = True, use.binding if _lasts(use.binding) else None
        return not is_fixed

    def may_recurse(self) -> bool:
        if any(UNKNOWN in routine.callees for routine in self.routines):
            return True
        try:
            TopologicalSorter({each: each.callees for each in self.routines}).prepare()
        except CycleError:
            return True
        return False


def _lasts(binding: Slot | None) -> bool:
    return binding is not None and binding.lasting


def _flow_of(node: syntax.Fun | syntax.Proc) -> Flow:
    return Flow(Routine(FUNCTION if type(node) is syntax.Fun else PROCEDURE, len(node.parameters)))
