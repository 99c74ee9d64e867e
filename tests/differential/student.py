"""An independent interpreter of `.imp`, as a student might write one: plain and recursive.

It shares nothing with Terzetto. Each `self.wrong("…")` is a fault that a test can switch on.
As a command: `python student.py FILE [SCOPING [FAULT...]]`.
"""

import operator
import re
import sys

TOKEN = re.compile(r'\s+|#.*|("(?:[^"\\]|\\.)*"|\w+|:=|->|[=!<>]=|.)')
ORDER = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul}


class Refused(Exception):
    pass


def demand(condition):
    if not condition:
        raise Refused


class Parser:
    def __init__(self, source, wrong):
        self.tokens = [token for token in TOKEN.findall(source) if token][::-1]
        self.wrong = wrong

    def at(self, *texts):
        return bool(self.tokens) and self.tokens[-1] in texts

    def take(self, *texts):
        return self.tokens.pop() if not texts or self.at(*texts) else None

    def then(self, result, text):
        demand(self.take(text))
        return result

    def bracketed(self, item):
        items = self.then([], "(")
        while not self.take(")"):
            items.append(item())
            self.take(",")
        return items

    def body(self):
        statements = []
        while self.tokens and not self.at("}"):
            statement = self.statement()
            if statement[0] == "group" and statements and statements[-1][0] == "group":
                statements[-1][1].extend(statement[1])
            else:
                statements.append(statement)
        return statements

    def block(self):
        self.take("{")
        return self.then(self.body(), "}")

    def statement(self):
        if word := self.take("var", "const"):
            name, bound = self.then(self.take(), "="), self.then(self.expression(), ";")
            return "declare", name, ("new", bound) if word == "var" else bound
        if word := self.take("fun", "proc"):
            name, names = self.take(), self.bracketed(self.take)
            body = self.then(self.expression(), ";") if self.take("=") else self.block()
            return "group", [(name, (word, names, body, None))]
        if self.take("if"):
            guard, then, otherwise = self.expression(), self.block(), []
            if self.take("else"):
                otherwise = [self.statement()] if self.at("if") else self.block()
            return "if", guard, then, otherwise
        if self.take("while"):
            return "while", self.expression(), self.block()
        if self.at("{"):
            return "block", self.block()
        return self.then(self.simple_statement(), ";")

    def simple_statement(self):
        if self.take("skip"):
            return "block", []
        if self.take("print"):
            items = [self.item()]
            while self.take(","):
                items.append(self.item())
            return "print", items
        if self.take("read"):
            prompt = self.then(self.item(), ",") if self.tokens[-1][0] == '"' else ""
            return "read", prompt, self.call()
        left = self.call()
        return ("assign", left, self.expression()) if self.take(":=") else ("call", *left[1:])

    def item(self):
        if self.tokens[-1][0] != '"':
            return self.expression()
        text = self.take()[1:-1]
        if self.wrong("escapes replaced one after another"):
            for old, new in (("\\n", "\n"), ("\\t", "\t"), ('\\"', '"'), ("\\\\", "\\")):
                text = text.replace(old, new)
            return text
        text = text.strip() if self.wrong("texts trimmed") else text
        escapes = {"n": "\n", "t": " " if self.wrong("tab is a space") else "\t"}
        return re.sub(r"\\(.)", lambda escape: escapes.get(escape[1], escape[1]), text)

    def expression(self):
        if self.take("let"):
            name, bound = self.then(self.take(), "="), self.then(self.expression(), "in")
            return "let", name, bound, self.expression()
        if self.take("if"):
            guard, then = self.then(self.expression(), "then"), self.then(self.expression(), "else")
            return "if", guard, then, self.expression()
        if word := self.take("fun", "rec"):
            name = self.take() if word == "rec" else None
            return "fun", self.then(self.bracketed(self.take), "->"), self.expression(), name
        if self.take("proc"):
            return "proc", self.bracketed(self.take), self.block(), None
        return ("new", self.expression()) if self.take("new") else self.operation(0)

    def operation(self, level):
        levels = [["or"], ["and"], ["not"], ["==", "!=", *ORDER], ["+", "-"], ["*", "/", "%"]]
        if self.wrong("and binds like or"):
            levels[0].append(levels[1].pop())
        if self.wrong("% binds like +"):
            levels[4].append(levels[5].pop())
        if level == len(levels):
            return (self.take(), self.operation(level)) if self.at("-", "!") else self.call()
        if level == 2 and self.take("not"):
            return "not", self.operation(0 if self.wrong("not binds loosest") else level)
        left = self.operation(level + 1)
        while level != 2 and self.at(*levels[level]):
            symbol = self.take()
            to_the_right = symbol == "/" and self.wrong("/ groups to the right")
            left = "binary", symbol, left, self.operation(level + (not to_the_right))
        return left

    def call(self):
        word = self.take()
        if word == "(":
            left = self.then(self.expression(), ")")
        elif word == "iszero":
            left = "iszero", *self.bracketed(self.expression)
        elif word.isdigit() or word in ("true", "false"):
            left = "literal", int(word) if word.isdigit() else word == "true"
        else:
            left = "name", word.lower() if self.wrong("case ignored") else word
        while self.at("("):
            left = "apply", left, self.bracketed(self.expression)
        return left


class Interpreter:
    """A location is a list of one value, which is None once it has ended."""

    def __init__(self, scoping, input, wrong):
        self.static, self.wrong, self.output = scoping == "static", wrong, ""
        self.words = (input.splitlines() if wrong("read takes a line") else input.split())[::-1]

    def denote(self, node, env):
        if node[0] == "name":
            return env.get(node[1])
        if node[0] == "new":
            return [self.storable(self.evaluate(node[1], env))]
        return (*node, env) if node[0] == "proc" else self.evaluate(node, env)

    def storable(self, value):
        demand(isinstance(value, int) or (value is None and self.wrong("no value is storable")))
        return value

    def location(self, node, env):
        location = self.denote(node, env)
        demand(isinstance(location, list))
        return location

    def truth(self, node, env, fault):
        guard = self.evaluate(node, env)
        demand(type(guard) is bool or self.wrong(fault))
        return guard

    def enter(self, kind, callee, arguments, env):
        demand(isinstance(callee, tuple) and callee[0] == kind)
        _, names, _, own_name, home = callee
        short = len(arguments) < len(names) and self.wrong(f"{kind} takes too few arguments")
        demand(len(names) == len(arguments) or short)
        pairs = list(zip(names, arguments, strict=False))
        pairs = pairs[::-1] if self.wrong(f"first equal {kind} parameter wins") else pairs
        outer = home if self.static else home | env if self.wrong("both scopings") else env
        return outer | {own_name: callee} | dict(pairs)

    def evaluate(self, node, env):
        match node:
            case "literal", value:
                return value
            case "name", name:
                value = env.get(name)
                demand(type(value) is not list and (type(value) is not tuple or value[0] == "fun"))
                return value
            case "!", variable:
                return self.location(variable, env)[0]
            case "-" | "iszero" | "not" as symbol, operand:
                value = self.evaluate(operand, env)
                wanted = bool if symbol == "not" else int
                demand(
                    type(value) is wanted or (type(value) is bool and self.wrong(f"any {symbol}"))
                )
                return -value if symbol == "-" else not value
            case "binary", symbol, left, right:
                return self.binary(symbol, self.evaluate(left, env), self.evaluate(right, env))
            case "if", guard, then, otherwise:
                return self.evaluate(
                    then if self.truth(guard, env, "any guard") else otherwise, env
                )
            case "let", name, bound, body:
                denoted = self.denote(bound, env)
                value = self.evaluate(body, env | {name: denoted})
                if bound[0] == "new" or (type(denoted) is list and self.wrong("let ends an alias")):
                    denoted[0] = None
                return value
            case "fun", _, _, _:
                return *node, env
            case "apply", function, arguments:
                callee, denoted = (
                    self.evaluate(function, env),
                    [self.denote(a, env) for a in arguments],
                )
                inner = self.enter("fun", callee, denoted, env)
                value = self.evaluate(callee[2], inner)
                fresh = [cell for a, cell in zip(arguments, denoted, strict=True) if a[0] == "new"]
                for cell in fresh[self.wrong("the first new argument lives on") :]:
                    cell[0] = None
                return value
        raise Refused

    def binary(self, symbol, a, b):
        if symbol in ("==", "!="):
            demand(type(a) is type(b) and isinstance(a, int))
            same = float(a) == float(b) if self.wrong("== through floats") else a == b
            return same == (symbol == "==")
        if symbol in ("and", "or"):
            demand(type(a) is type(b) is bool)
            return (a and b) if symbol == "and" else (a or b)
        b = int(b) if type(b) is bool and self.wrong(f"{symbol} takes a boolean") else b
        demand(type(a) is type(b) is int)
        symbol = ">" if symbol == ">=" and self.wrong(">= is strict") else symbol
        if symbol not in "/%":
            return (ORDER | ARITHMETIC)[symbol](a, b)
        demand(b != 0)
        if symbol == "%" and self.wrong("% is Python's"):
            return a % b
        negative = a < 0 or b < 0 if self.wrong("two signs make a minus") else (a < 0) != (b < 0)
        quotient = abs(a) // abs(b) * (-1 if negative else 1)
        return quotient if symbol == "/" else a - b * quotient

    def run(self, body, env):
        """Gives the body's own bindings."""
        own = {}
        for statement in body:
            match statement:
                case "declare", name, bound:
                    value = self.denote(bound, env)
                    if self.wrong("a redeclared variable moves last"):
                        own.pop(name, None)
                    if type(value) is list and self.wrong("const copies a variable"):
                        value = value.copy()
                    own[name] = value
                    if self.wrong("closures see later declarations"):
                        env[name] = value
                    env = env | {name: value}
                case "group", members:
                    env = dict(env)
                    group = {name: (*code, env) for name, code in members}
                    env.update(group)
                    own.update({} if self.wrong("a group hides no variable") else group)
                case _:
                    self.execute(statement, env)
        return own

    def execute(self, statement, env):
        match statement:
            case "assign", target, value:
                cell, new = self.location(target, env), self.storable(self.evaluate(value, env))
                if not (cell[0] == new and self.wrong("an equal value is not stored")):
                    cell[0] = new
            case "call", procedure, arguments:
                callee, denoted = (
                    self.denote(procedure, env),
                    [self.denote(a, env) for a in arguments],
                )
                inner = self.enter("proc", callee, denoted, env)
                self.run(callee[2], inner)
            case "if", guard, then, otherwise:
                self.run(then if self.truth(guard, env, "any if guard") else otherwise, env)
            case "while", guard, body:
                while self.truth(guard, env, "any while guard"):
                    guard = (
                        ("literal", True) if self.wrong("a loop reads its guard once") else guard
                    )
                    own = self.run(body, env)
                    env = env | own if self.wrong("a loop keeps its locals") else env
            case "block", body:
                self.run(body, env)
            case "print", items:
                words = [i if type(i) is str else shown(self.evaluate(i, env)) for i in items]
                line = " ".join(words)
                self.output += (line.rstrip() if self.wrong("lines trimmed") else line) + "\n"
            case "read", prompt, target:
                cell = self.location(target, env)
                self.output += prompt * (bool(self.words) or not self.wrong("no prompt at the end"))
                cell[0] = self.integer(self.words.pop() if self.words else "")

    def integer(self, word):
        sign = "-?" if self.wrong("no plus sign") else "[-+]?"
        digits = "[0-9_]+" if self.wrong("underscores in input") else "[0-9]+"
        stop = "" if self.wrong("no final stop") else r"\.*" if self.wrong("many stops") else r"\.?"
        demand(re.fullmatch(sign + digits + stop, word))
        return int(word.rstrip("."))


def shown(value):
    demand(isinstance(value, int))
    return str(value).lower()


def run(source, scoping, input, *faults):
    def wrong(name):
        return name in faults

    interpreter = Interpreter(scoping, input, wrong)
    try:
        own = interpreter.run(Parser(source, wrong).body(), {})
    except Refused:
        return {
            "status": "error",
            "output": "" if wrong("errors lose output") else interpreter.output,
        }
    variables = {name: cell[0] for name, cell in own.items() if type(cell) is list}
    if wrong("booleans reported as integers"):
        variables = {name: int(value) for name, value in variables.items()}
    return {"status": "ok", "output": interpreter.output, "variables": variables}


FAULTS = (
    *("escapes replaced one after another", "texts trimmed", "tab is a space", "lines trimmed"),
    *("and binds like or", "% binds like +", "not binds loosest", "/ groups to the right"),
    *("case ignored", "read takes a line", "no value is storable", "both scopings"),
    *("fun takes too few arguments", "proc takes too few arguments"),
    *("first equal fun parameter wins", "first equal proc parameter wins"),
    *("any -", "any iszero", "any guard", "any if guard", "any while guard"),
    *("let ends an alias", "the first new argument lives on", "== through floats"),
    *("% takes a boolean", ">= takes a boolean", "two signs make a minus"),
    *("a redeclared variable moves last", "const copies a variable", "a group hides no variable"),
    *("closures see later declarations", "an equal value is not stored", "a loop keeps its locals"),
    *(
        "no prompt at the end",
        "no plus sign",
        "underscores in input",
        "no final stop",
        "many stops",
    ),
    *("errors lose output", "booleans reported as integers", ">= is strict", "% is Python's"),
)

if __name__ == "__main__":
    path, scoping = [*sys.argv[1:], None][:2]
    with open(path, encoding="utf-8") as file:
        source = file.read()
    result = run(source, scoping or "static", sys.stdin.read(), *sys.argv[3:])
    print(result["output"], end="")
    if "print" not in TOKEN.findall(source):
        for name, value in result.get("variables", {}).items():
            print(name, "=", shown(value))
    sys.exit(result["status"] != "ok")
