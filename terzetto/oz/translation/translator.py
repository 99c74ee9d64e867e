"""From Oz to the kernel language.

A function becomes a procedure with one more parameter. An expression becomes statements that
bind a target, with a temporary for each value in between. Operands go left to right, innermost
first; but records are built outermost first, before their fields are computed, which is what
makes the call in `X|{F Xr}` a tail call.
"""

from __future__ import annotations

from collections.abc import Sequence

from common.errors import ProgramError
from common.host.overriding import override
from common.source import Span
from terzetto.oz.kernel import statements as kernel
from terzetto.oz.kernel.names import RESULT, is_invented
from terzetto.oz.kernel.statements import Constant, Operand, Statement
from terzetto.oz.kernel.values import UNIT
from terzetto.oz.syntax import tree as syntax
from terzetto.oz.syntax.tree import Clause, Identifier, Phrase, declared_by, operation, tuple_of
from terzetto.oz.translation import patterns, records
from terzetto.oz.translation.emitting import Emitter, Target


class Translator(Emitter):
    """One case for each phrase."""

    @override
    def compute(self, phrase: Phrase, target: Target) -> None:
        span = phrase.span
        if target is not None and (operand := self.scope.resolve(phrase)):
            return self.emit(_binding(target, operand, span))
        match phrase:
            case syntax.Call(_, callee) if target or not isinstance(callee, syntax.Library):
                self.call(phrase, target)
            case syntax.Equation():
                self.equation(phrase, target)
            case syntax.Block():
                self.block(phrase, target)
            case syntax.Loop(_, meaning) if target is None:
                self.compute(meaning, None)
            case syntax.Loop():
                hint = "a feature such as `collect:C` or `return:R` gives it one"
                raise ProgramError("syntax", "expected a value, but this loop has none", span, hint)
            case syntax.Functor():
                self.functor(phrase, target)
            case syntax.If():
                self.conditional(phrase, target)
            case syntax.Case():
                self.case(phrase, target)
            case syntax.Thread(_, body):
                self.emit(kernel.Spawn(span, self.translate(body, target)))
            case syntax.Try():
                self.try_catch(phrase, target)
            case syntax.Finally():
                self.try_finally(phrase, target)
            case syntax.Raise(_, exception, again):
                self.emit(kernel.Raise(span, self.variable(exception), again))
            case syntax.Skip() if target is None:
                self.emit(kernel.Skip(span))
            case syntax.Skip():
                raise ProgramError("syntax", "expected a value, but `skip` has none", span)
            case _ if target is None:
                hint = "bind it to a variable, or pass it to a procedure such as Browse"
                raise ProgramError(
                    "syntax", "expected a statement, but this is a value", span, hint
                )
            case syntax.Record():
                records.construct(self, phrase, target)
            case syntax.Procedure():
                self.procedure(phrase, target)
            case syntax.Marker():
                if self._marked is None:
                    raise ProgramError("syntax", "`$` can stand only in a call or a head", span)
                self.emit(_binding(target, self._marked, span))
            case syntax.Wildcard():
                pass

    def call(self, call: syntax.Call, target: Target) -> None:
        """X = {F Y}  ⇒  {F Y X}        X = {P $ Y}  ⇒  {P X Y}"""
        if call.marked and target is None:
            message = "this call is a statement, so its `$` stands for nothing"
            raise ProgramError("syntax", message, call.span)
        callee = self.operand(call.callee)
        outer, self._marked = self._marked, target if call.marked else None
        arguments = [self.operand(argument) for argument in call.arguments]
        self._marked = outer
        if target is not None and not call.marked:
            arguments.append(target)
        self.emit(kernel.Apply(call.span, callee, tuple(arguments)))

    def equation(self, equation: syntax.Equation, target: Target) -> None:
        """e1 = e2  ⇒  local U in U = e1  U = e2 end, unless one side is an identifier"""
        first, second = equation.left, equation.right
        if isinstance(first, Identifier) and _makes_a_value(second) and target is None:
            self.scope.define(first)
        if not isinstance(first, Identifier) and (
            isinstance(second, Identifier) or records.has_open_record(first)
        ):
            first, second = second, first
        shared = self.variable(first)
        if target is not None:
            self.emit(kernel.BindVariables(equation.span, target, shared))
        emitted = len(self.steps.statements)
        self.compute(second, shared)
        for statement in self.steps.statements[emitted:]:
            if isinstance(statement, (kernel.BindValue, kernel.BindVariables)):
                statement.span = equation.span  # a failure is the whole equation's

    def block(self, block: syntax.Block, target: Target) -> None:
        """local X = e in s end  ⇒  local X in X = e  s end"""
        names = declared_by(block.declarations)
        target = self.unhidden(target, names)
        body = self.within(names, lambda: self.contents(block, target))
        self.emit(kernel.declaring(names, body, block.span))

    def contents(self, block: syntax.Block, target: Target) -> Statement:
        phrases = [*_initialisations(block.declarations), *block.body]
        statements = [self.translate(phrase, None) for phrase in phrases[:-1]]
        statements += [self.translate(phrase, target) for phrase in phrases[-1:]]
        return kernel.sequence_of(statements, block.span)

    def functor(self, functor: syntax.Functor, target: Target) -> None:
        """As a statement it is its body. `syntax/functors.py` shows what it is as a value."""
        for imported in functor.imports:
            self.scope.require(imported)
        span, body = functor.span, functor.body
        if target is None:
            return self.block(body, None)
        with_exports = syntax.Block(span, body.declarations, [*body.body, functor.module])
        function = syntax.Procedure(span, [syntax.Marker(span)], with_exports)
        label, feature = syntax.Literal(span, "functor"), syntax.Literal(span, "apply")
        self.compute(syntax.Record(span, label, [feature], [function]), target)

    def conditional(self, phrase: syntax.If, target: Target) -> None:
        """X = if e then e1 else e2 end  ⇒  B = e  if B then X = e1 else X = e2 end"""
        span = phrase.span
        condition = self.variable(phrase.condition)
        then = self.translate(phrase.then, target)
        missing = _no_else([], span) if target else syntax.Skip(span)
        otherwise = self.translate(phrase.otherwise or missing, target)
        self.emit(kernel.If(span, condition, then, otherwise))

    def case(self, case: syntax.Case, target: Target) -> None:
        """Each clause becomes a kernel `case`, with the later clauses in its `else`."""
        subject = self.variable(case.subject)
        missing = _no_else([Identifier(case.span, subject)], case.span)
        patterns.choose(self, subject, case.clauses, case.otherwise or missing, target, case.span)

    def procedure(self, procedure: syntax.Procedure, target: str) -> None:
        """fun {$ X} e end  ⇒  proc {$ X R} R = e end
        fun lazy {$ X} e end  ⇒  fun {$ X} {ByNeed fun {$} e end} end
        A parameter that is a pattern becomes a `case` around the body.
        """
        span, body = procedure.span, procedure.body
        last, outer, self._marked = self.inventor.last, self._marked, None
        parameters: dict[str, Span] = {}
        matches: list[tuple[Phrase, Phrase]] = []
        result = None
        for written in procedure.parameters:
            if isinstance(written, Identifier) and not written.escaped:
                name = written.name
                if name in parameters:
                    raise ProgramError("syntax", f"`{name}` is a parameter twice", written.span)
            elif isinstance(written, syntax.Marker):
                name = result = self.inventor.invent(RESULT)
            else:
                name = self.inventor.invent()
                matches.append((Identifier(written.span, name), written))
            parameters[name] = written.span
        for argument, pattern in reversed(matches):
            body = syntax.Case(pattern.span, argument, [Clause(pattern, None, body)], None)
        if procedure.lazy:
            delayed = syntax.Procedure(span, [syntax.Marker(span)], body)
            body = operation("Value.byNeed", [delayed], span)

        code = self.within(parameters, lambda: self.translate(body, result))
        self.inventor.last, self._marked = last, outer
        free = tuple(sorted(kernel.free_names(code).difference(parameters)))
        shown = "" if is_invented(target) else target
        value = kernel.ProcedureValue(tuple(parameters), code, free, shown)
        self.emit(kernel.BindValue(span, target, value))

    def try_catch(self, phrase: syntax.Try, target: Target) -> None:
        """catch clauses  ⇒  catch X then case X of clauses else raise X end end"""
        span = phrase.span

        def attempt() -> None:
            if target is None:
                return self.compute(phrase.body, None)
            value = self.temporary(phrase.body.span)  # an exception must leave the target unbound
            self.compute(phrase.body, value)
            self.emit(kernel.BindVariables(span, target, value))

        body = self.gather(span, attempt)
        self.emit(kernel.Try(span, body, self.handler(phrase.clauses, target, span)))

    def handler(self, clauses: Sequence[Clause], target: Target, span: Span) -> kernel.Catch:
        match clauses:
            case [Clause(Identifier(binder, name, False), None, body)] if name != target:
                pass
            case _:
                binder, name = span, self.inventor.invent()
                caught = Identifier(span, name)
                body = syntax.Case(span, caught, clauses, syntax.Raise(span, caught, again=True))
        handler = self.within({name: binder}, lambda: self.translate(body, target))
        return kernel.Catch(span, name, handler)

    def try_finally(self, phrase: syntax.Finally, target: Target) -> None:
        """try s1 finally s2 end  ⇒  local U in
            try s1  U = done catch X then U = raised(X) end
            s2
            case U of raised(X) then raise X end else skip end
        end
        """
        span = phrase.span
        ending = Identifier(span, self.temporary(span))
        caught = Identifier(span, self.inventor.invent())
        raised = tuple_of("raised", [caught], span)
        body = phrase.body
        if target is not None:
            body = syntax.Equation(span, Identifier(span, self.temporary(body.span)), body)
        done = syntax.Equation(span, ending, syntax.Literal(span, "done"))
        noted = Clause(caught, None, syntax.Equation(span, ending, raised))
        self.compute(syntax.Try(span, syntax.Block(span, (), [body, done]), [noted]), None)
        self.emit(self.translate(phrase.cleanup, None))
        passed_on = Clause(raised, None, syntax.Raise(span, caught, again=True))
        value = body.left if target and isinstance(body, syntax.Equation) else syntax.Skip(span)
        self.compute(syntax.Case(span, ending, [passed_on], value), target)


def _binding(target: str, operand: Operand, span: Span) -> Statement:
    if isinstance(operand, Constant):
        return kernel.BindValue(span, target, operand)
    return kernel.BindVariables(span, target, operand)


def _makes_a_value(phrase: Phrase) -> bool:
    """Unlike `X` or `R.f`, which may be unbound or name a procedure of the library."""
    match phrase:
        case syntax.Call(_, syntax.Library(_, "Value.'.'")):
            return False
    return not isinstance(phrase, (Identifier, syntax.Wildcard, syntax.Marker))


def _no_else(details: list[Phrase], span: Span) -> Phrase:
    """raise error(kernel(noElse …) debug:unit) end"""
    cause = tuple_of("kernel", [syntax.Literal(span, "noElse"), *details], span)
    features = [syntax.Literal(span, 1), syntax.Literal(span, "debug")]
    fields = [cause, syntax.Literal(span, UNIT)]
    return syntax.Raise(span, syntax.Record(span, syntax.Literal(span, "error"), features, fields))


def _initialisations(declarations: Sequence[Phrase]) -> list[Phrase]:
    """What is left to run of the phrases before an `in`: a bare identifier only declares."""
    phrases: list[Phrase] = []
    for phrase in declarations:
        if isinstance(phrase, syntax.Block):
            body = _initialisations(phrase.body)
            phrases.append(syntax.Block(phrase.span, phrase.declarations, body))
        elif not isinstance(phrase, (Identifier, syntax.Wildcard)):
            phrases.append(phrase)
    return phrases
