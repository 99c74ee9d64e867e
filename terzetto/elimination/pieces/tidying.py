"""Dropping the pieces that cutting made in vain, and finding what each of the others needs."""

import ast
from collections import Counter
from collections.abc import Callable, Iterable

from terzetto.elimination.pieces import Invoke, Jump, Piece, Protect, Reraise, target
from terzetto.elimination.reading.liveness import NOTHING, Live, Liveness, reads
from terzetto.elimination.trees import Block, placed, statements, with_blocks


def reachable(entry: Piece) -> list[Piece]:
    found, waiting = {entry}, [entry]
    while waiting:
        targets = {each for each in map(target, statements(waiting.pop().body)) if each} - found
        found |= targets
        waiting += targets
    return sorted(found, key=lambda piece: piece.rank)


def arrivals(pieces: Iterable[Piece]) -> Counter[Piece | None]:
    return Counter(target(each) for piece in pieces for each in statements(piece.body))


def tidy(entry: Piece, gives_nothing: Callable[[Invoke], bool]) -> list[Piece]:
    for piece in reachable(entry):
        for statement in statements(piece.body):
            if isinstance(statement, Jump):
                statement.piece = _destination(statement.piece)
    count = arrivals(reachable(entry))

    def merged(block: Block) -> Block:
        """A piece with one way in, or that only returns, moves to where it is jumped to."""
        out: Block = []
        waiting = block[::-1]
        while waiting:
            match statement := waiting.pop():
                case Jump(piece, False) if count[piece] == 1 or _only_returns(piece):
                    waiting = piece.body[::-1]
                    placed(piece.body if count[piece] == 1 else [], statement)
                case ast.If() | ast.Match():
                    out.append(with_blocks(statement, merged))
                case _:
                    out.append(statement)
        return out

    # A jump out of a loop or a `try` that stayed whole is left in place, and so is its piece.
    waiting, seen = [entry], {entry}
    while waiting:
        piece = waiting.pop()
        piece.body = merged(piece.body)
        targets = {each for each in map(target, statements(piece.body)) if each} - seen
        seen |= targets
        waiting += targets
    for piece in seen:
        for statement in statements(piece.body):
            if isinstance(statement, Invoke) and _passes_on(statement, gives_nothing):
                statement.then = None
    return reachable(entry)


def absorb_joins(entry: Piece) -> list[Piece]:
    """A piece that would only jump takes the place of the piece that it jumps to."""
    pieces, taken = reachable(entry), dict[Piece | None, Piece]()
    for piece in sorted(pieces, key=lambda each: each.receives is not None):
        match piece:
            case Piece("await", body=[Jump(Piece("join") as join, False)]) if join not in taken:
                taken[join], piece.body = piece, join.body
            case Piece("await", body=[Jump(join, False)]) if join in taken:
                if piece.receives == taken[join].receives:
                    taken[piece] = taken[join]
    for statement in (each for piece in pieces for each in statements(piece.body)):
        if isinstance(statement, Jump):
            statement.piece = taken.get(statement.piece, statement.piece)
        elif isinstance(statement, Invoke):
            statement.then = taken.get(statement.then, statement.then)
    return reachable(entry)


def _destination(piece: Piece) -> Piece:
    seen = set()
    while piece not in seen and len(piece.body) == 1:
        seen.add(piece)
        if isinstance(jump := piece.body[0], Jump) and not jump.afresh:
            piece = jump.piece
    return piece


def _only_returns(piece: Piece) -> bool:
    match piece.body:
        case [ast.Return(ast.Name() | ast.Constant())]:
            return True
    return False


def _passes_on(call: Invoke, gives_nothing: Callable[[Invoke], bool]) -> bool:
    """Whether all that follows the call is to return what it gave."""
    match call.then:
        case Piece(body=[ast.Return(ast.Name(name))], receives=received):
            return name == received
        case Piece(body=[ast.Return(ast.Constant(None))], receives=None):
            return gives_nothing(call)
    return False


def find_needs(pieces: list[Piece], variables: list[str]) -> None:
    """Set each piece's `needs` to those of the variables that are live at its start, or held."""
    order = {name: index for index, name in enumerate(variables)}
    needs: dict[Piece | None, Live] = dict.fromkeys([*pieces, None], NOTHING)

    def special(statement: ast.stmt, after: Live) -> Live | None:
        match statement:
            case Jump(piece, _, holds):
                return needs[piece].union(holds, filter(None, [piece.receives]))
            case Invoke(_, arguments, then, override, holds=holds):
                values = (value for _, value in arguments)
                return needs[then] | holds | reads(*values, *override or ())
            case Protect(handler):
                return after | needs[handler] | handler.holds
            case Reraise(call):
                return reads(call)
        return None

    callers: dict[Piece | None, list[Piece]] = {each: [] for each in needs}
    for piece in pieces:
        for each in set(map(target, statements(piece.body))):
            callers[each].append(piece)
    waiting = dict.fromkeys(pieces)
    while waiting:
        piece, _ = waiting.popitem()
        live = Liveness(special).before(piece.body)
        live = frozenset(order.keys() & live) - {piece.receives}
        if live != needs[piece]:
            needs[piece] = live
            waiting |= dict.fromkeys(callers[piece])
    for piece in pieces:
        piece.reads, held = needs[piece], piece.holds.intersection(order) - {piece.receives}
        piece.needs = sorted(piece.reads | held, key=order.__getitem__)
