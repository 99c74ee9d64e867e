"""What the page asks of Python. This runs in a Web Worker, beside the real package."""

import json

from playground.jobs import functions, programs, questions
from playground.jobs.answers import Send
from playground.jobs.programs import Work


def answer(request: str, send: Send) -> str:
    """The request and the answer are JSON."""
    match json.loads(request):
        case {"job": "record", "work": work, "limit": limit}:
            result = programs.record(Work(**work), limit, send)
        case {"job": "run", "work": work, "backend": backend}:
            result = programs.run(Work(**work), backend, send)
        case {"job": "download", "work": work, "limit": limit, "step": step, "view": view}:
            result = programs.download(Work(**work), limit, step, view, send)
        case {"job": "table", "work": work}:
            result = questions.table(Work(**work))
        case {"job": "question", "topic": topic, "seed": seed}:
            result = questions.question(topic, seed)
        case {"job": "mark", "work": work, "prediction": prediction}:
            result = questions.mark(Work(**work), prediction)
        case {"job": "derive", "source": source}:
            result = functions.derive(source)
        case {"job": "check", "source": source, "expression": expression}:
            result = functions.check(source, expression, send)
        case _:
            raise ValueError(f"there is no such job: {request[:80]}")
    return json.dumps(result)


def warm_up() -> None:
    """Loads what a first edit needs, while the reader is still looking at the page."""
    programs.record(
        Work("fun f(n) = n; print f(1);", "imp", "static", ""), 100, lambda kind, text: None
    )
