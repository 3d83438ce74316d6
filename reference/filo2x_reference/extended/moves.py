"""The moves on a pair of near customers. They are the paper's, but may break the limits."""

from ..local_search.moves import Move, Reversal, String, Swap
from ..local_search.operators import tail_after
from ..model.problem import DEPOT
from ..model.solution import Route
from .ledger import Ledger
from .pieces import Proposal


def alone(ledger: Ledger, i: int) -> String:
    return String(ledger.route_of[i], ledger.before[i], i, i, ledger.after[i])


def gap_before(ledger: Ledger, i: int) -> String:
    return String(ledger.route_of[i], ledger.before[i], DEPOT, DEPOT, i)


def gap_after(ledger: Ledger, i: int) -> String:
    return String(ledger.route_of[i], i, DEPOT, DEPOT, ledger.after[i])


def new_route() -> String:
    return String(Route(), DEPOT, DEPOT, DEPOT, DEPOT)


def path(ledger: Ledger, first: int, last: int) -> String:
    return String(ledger.route_of[first], ledger.before[first], first, last, ledger.after[last])


def head_before(ledger: Ledger, i: int) -> String:
    if ledger.before[i] == DEPOT:
        return gap_before(ledger, i)
    return path(ledger, ledger.route_of[i].first, ledger.before[i])


def trade(ledger: Ledger, a: String, b: String, reverse: bool = False) -> Swap:
    return Swap(ledger.search.costs, a, b, reverse, reverse)


def crossings(ledger: Ledger, i: int, j: int) -> list[Swap]:
    """The ways to cut two routes at i and j, and join them crosswise so that i and j meet."""
    one, other, problem = ledger.route_of[i], ledger.route_of[j], ledger.search.problem
    from_j = path(ledger, j, other.last)
    moves = [
        trade(ledger, tail_after(ledger, i), from_j),
        trade(ledger, tail_after(ledger, j), path(ledger, i, one.last)),
    ]
    # The other two would begin an open route at the far end of another, or go back in time.
    if not (problem.open_routes or ledger.limits.has_windows):
        moves.append(trade(ledger, tail_after(ledger, i), path(ledger, other.first, j), True))
        moves.append(trade(ledger, head_before(ledger, i), from_j, True))
    return moves


def reversals(ledger: Ledger, i: int, j: int) -> list[Reversal]:
    """2-opt, so that i and j meet, and their successors or their predecessors."""
    early, late = (i, j) if ledger.pieces.position(i) < ledger.pieces.position(j) else (j, i)
    paths = [path(ledger, ledger.after[early], late), path(ledger, early, ledger.before[late])]
    return [Reversal(ledger.search.costs, string) for string in paths]


def turns(ledger: Ledger, i: int) -> list[Move]:
    """Where directions differ, a customer at an end of its route may turn all of it round."""
    route = ledger.route_of[i]
    if not ledger.search.problem.directed or i not in (route.first, route.last):
        return []
    return [Reversal(ledger.search.costs, path(ledger, route.first, route.last))]


def pair_moves(ledger: Ledger, i: int, j: int) -> list[Move]:
    if j in (i, ledger.before[i], ledger.after[i]) or not ledger.is_served(j):
        return []
    moves: list[Move] = [
        trade(ledger, alone(ledger, mover), gap)
        for mover, host in ((i, j), (j, i))
        for gap in (gap_before(ledger, host), gap_after(ledger, host))
    ]
    if ledger.route_of[i] is ledger.route_of[j]:
        return [*moves, *reversals(ledger, i, j)]
    return [*moves, trade(ledger, alone(ledger, i), alone(ledger, j)), *crossings(ledger, i, j)]


def proposal_of(ledger: Ledger, move: Move) -> Proposal:
    """The routes that a move would make."""
    pieces = ledger.pieces
    if isinstance(move, Reversal):
        return {move.string.route: pieces.replacing(move.string, move.string, reverse=True)}
    assert isinstance(move, Swap)
    a, b = move.a, move.b
    if a.route is b.route:  # then a is one customer, and b the gap to which it goes
        return {a.route: pieces.relocating(a.first, b.left, b.right)}
    return {
        a.route: pieces.replacing(a, b, move.reverse_b),
        b.route: pieces.replacing(b, a, move.reverse_a),
    }
