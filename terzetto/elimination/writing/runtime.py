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
    "_overridden": '''
def _overridden(receiver, method, function):
    """Whether the receiver's method is any other than the function of this class."""
    owner = getattr(method, "__self__", receiver)
    if owner is not receiver and owner is not type(receiver):
        return True
    return getattr(method, "__func__", method) is not getattr(function, "__func__", function)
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

    def __init__(self, function, /, *arguments):
        self.make = lambda: function(*arguments)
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
