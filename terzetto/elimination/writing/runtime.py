"""The few definitions that a derived module may need. It gets a copy of those that it uses."""

HELPERS = {
    "_END": "_END = object()  # what an iterator gives when it has run out",
    "_Locals": '''
class _Locals:
    """The variables of one call that cannot be copied from frame to frame."""

    def __getattr__(self, name):
        raise UnboundLocalError(
            f"cannot access local variable {name!r} where it is not associated with a value"
        )

    def __delattr__(self, name):
        getattr(self, name)
        del self.__dict__[name]
''',
    "_assign": '''
def _assign(variables, name, value):
    """`:=`, which Python does not allow for an attribute."""
    setattr(variables, name, value)
    return value
''',
    "_free": '''
def _free(variables, name):
    """A variable that may have no value yet, as a closure reads it."""
    if name in variables.__dict__:
        return variables.__dict__[name]
    raise NameError(
        f"cannot access free variable {name!r} where it is not associated with a value"
        " in enclosing scope"
    )
''',
    "_Sum": '''
class _Sum:
    """`sum`, a term at a time. Plain numbers wait, since `sum` may round better than `+`."""

    def __init__(self, start=0):
        self.start, self.terms, self.plain = sum((), start), [], True

    def add(self, term):
        self.terms.append(term)
        self.plain &= {type(self.start), type(term)} <= {int, bool, float, complex}
        if not self.plain:
            self.start, self.terms = self.result(), []

    def result(self):
        return sum(self.terms, self.start)
''',
    "_Best": '''
class _Best:
    """`min` or `max`, an item at a time."""

    def __init__(self, choose, key=None, **default):
        self.choose, self.key, self.default, self.best = choose, key, default, []

    def add(self, item):
        self.best.append((item if self.key is None else self.key(item), item))
        self.best = [self.choose(self.best, key=lambda pair: pair[0])]

    def result(self):
        return self.choose([item for _, item in self.best], **self.default)
''',
    "_Method": "_Method = type((lambda: None).__get__(0))  # a function that is bound to an object",
    "_overridden": '''
def _overridden(receiver, kind, *names):
    """Those of these methods that the receiver does not have from this class."""
    found = set()
    for name in names:
        method = getattr(receiver, name, None)
        if type(method) is not _Method or method != _Method(getattr(kind, name), receiver):
            found.add(name)
    return found
''',
    "_special": '''
def _special(value, name):
    """A special method as Python finds it: in the class, and not in the instance."""
    for kind in type(value).__mro__:
        if name in kind.__dict__:
            return kind.__dict__[name]
''',
    "_caller": '''
def _caller(loop):
    """Make the function through which `loop` calls what is known only as it runs.

    A function whose body is in the loop gives its task and its arguments, and the loop
    jumps there. Anything else is called, and gives the task "return" and its result.
    """
    plain, known = type(_caller), {}
    intercepted = {loop: lambda task, arguments: (task, arguments)}

    def call(callee, arguments, keywords={}):
        if type(callee) is _Method:
            function, given = callee.__func__, (callee.__self__,) + arguments
        elif type(callee) is plain:
            function, given = callee, arguments
        else:
            function, given = _special(callee, "__call__"), (callee,) + arguments
        if type(function) is plain:
            count, task = known.get(function, (None, None))
            if count == len(given) and not keywords:
                return (task, given) if task else ("return", function(*given))
            code, count = function.__code__, len(given)
            lasts = "<" not in code.co_qualname  # a closure must not be kept alive here
            if loop in code.co_names and function.__globals__ is globals():
                # In a copy that cannot reach the loop, Python binds the arguments for us.
                copy = plain(code, intercepted, None, function.__defaults__, function.__closure__)
                copy.__kwdefaults__ = function.__kwdefaults__
                copy.__qualname__ = function.__qualname__
                task, given = copy(*given, **keywords)
                if lasts and len(given) == code.co_argcount:
                    known[function] = len(given), task
                return task, given
            if lasts and function.__globals__ is globals():
                known[function] = count, None
        return "return", callee(*arguments, **keywords)

    return call
''',
    "_New": '''
class _New:
    """A call in which a class makes its instance first, so that `__init__` can be a jump."""

    def __init__(self, callee, /, *arguments, **keywords):
        self.function, self.arguments, self.keywords = callee, arguments, keywords
        self.made = []
        if _special(callee, "__call__") is _special(object, "__call__"):
            instance = callee.__new__(callee, *arguments, **keywords)
            self.made, self.function = [instance], lambda *arguments, **keywords: None
            if callee in type(instance).__mro__:
                method = _special(instance, "__init__")
                bind = _special(method, "__get__")
                self.function = bind(method, instance, type(instance)) if bind else method

    def result(self, given):
        if self.made and given is not None:
            raise TypeError(f"__init__() should return None, not {type(given).__name__!r}")
        return self.made[0] if self.made else given
''',
    "_Outer": '''
class _Outer:
    """The variables of the functions around this one, each with a getter and a setter."""

    def __init__(self, variables):
        object.__setattr__(self, "__variables__", variables)

    def __getattr__(self, name):
        return self.__variables__[name][0]()

    def __setattr__(self, name, value):
        self.__variables__[name][1](value)
''',
    "_DEEPEST": "_DEEPEST = 2_000_000  # frames; an endless recursion must not use up the memory",
    "_ATOMS": "_ATOMS = {type(None), bool, int, float, complex, str, bytes}",
    "_keep": '''
def _keep(stack, *values):
    """Keep a call's objects alive until its tail call returns, as Python would."""
    for value in values:
        if type(value) not in _ATOMS:
            return stack.append(("release", values))
''',
    "_like": '''
def _like(function, binder):
    """Give `binder` the defaults of `function`, and its name for any complaint."""
    for name in ("__defaults__", "__kwdefaults__", "__qualname__", "__module__"):
        setattr(binder, name, getattr(function, name))
    return binder
''',
    "_enter": '''
def _enter(manager):
    """The first half of `with`. Gives the value for `as`, and the second half."""
    methods = []
    for name in ("__enter__", "__exit__"):
        found = [vars(kind)[name] for kind in type(manager).__mro__ if name in vars(kind)]
        if not found:
            with manager:  # Python says what is missing
                pass
        bind = getattr(type(found[0]), "__get__", None)
        methods.append(bind(found[0], manager, type(manager)) if bind else found[0])
    return methods[0](), methods[1]
''',
    "_reraise": '''
def _reraise(error):
    """Raise an exception again, with the context that it has."""
    context, trace = error.__context__, error.__traceback__
    if trace and trace.tb_next and trace.tb_frame is trace.tb_next.tb_frame:
        trace = trace.tb_next  # or it would grow each time
    try:
        raise error
    finally:
        error.__context__, error.__traceback__ = context, trace
''',
    "_Later": '''
class _Later:
    """A call that `_run` is to make, outside the `try` or `except` where it stands."""

    def __init__(self, function, /, *arguments, **keywords):
        self.make = lambda: function(*arguments, **keywords)
''',
    "_run": '''
def _run(step, handlers=(), handling=(None,), catch=lambda handler, error: handler(error)):
    """Make calls that were put off, and give each exception to the innermost handler."""
    while type(step) is _Later:
        try:
            if handling[-1] is None:
                step = step.make()
                continue
            try:
                _reraise(handling[-1])
            except BaseException:  # the step belongs to an `except` clause
                step = step.make()
        except BaseException as error:
            if not handlers:
                raise
            step = _Later(catch, handlers.pop(), error)
    return step
''',
}
