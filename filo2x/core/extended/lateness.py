"""Lower bounds on the penalty for lateness, eight partners at a time. This has no twin.

Between two routes, an edit joins a head that is left at a known time to a tail that must be reached
by a known time. Within one route those times change, so only the windows themselves count.
Without windows, a limit on length is a deadline for the end of every route.
"""

from filo2x.core.extended.moves import (
    I_AFTER_J,
    I_BEFORE_J,
    I_FOR_J,
    J_AFTER_I,
    J_BEFORE_I,
    JOIN_PREDECESSORS,
    JOIN_SUCCESSORS,
    TAILS_I_TO_J,
    TAILS_J_TO_I,
)
from filo2x.core.extended.stage import (
    AFTER_DEADLINE,
    AI_AJ,
    APART,
    BARRED,
    BEFORE_DEPARTURE,
    BI_AJ,
    BI_BJ,
    BI_J,
    BJ_AI,
    BJ_I,
    BOUNDS,
    CLOSES,
    DEADLINE,
    DEPARTURE,
    I_AJ,
    I_J,
    J_AI,
    J_I,
    LESS,
    MORE,
    OPENS,
    ROWS,
    SERVICE,
    Stage,
)
from filo2x.core.machine.jit import inline
from filo2x.core.machine.lanes import WIDTH, Lanes, greater, lesser, load, single, spread, store
from filo2x.core.machine.structs import F32, Buffer


@inline
def _due(stage: Stage, deadline: int) -> float:
    return single(max(deadline - stage.spare_time, 0))


@inline
def _stage_clocks(stage: Stage, i: int, at: int) -> None:
    c, s, clocks = stage.columns, stage.around.ledger.solution, stage.around.ledger.limits.clocks
    for n in range(at, min(at + WIDTH, stage.count)):
        j = stage.partners[n]
        own, before, after = clocks[j], clocks[s.nodes[j].before], clocks[s.nodes[j].after]
        c[OPENS + n], c[CLOSES + n] = single(own.opens), _due(stage, own.closes)
        c[SERVICE + n] = single(own.service)
        if s.route_of[j] != s.route_of[i]:
            c[DEPARTURE + n], c[DEADLINE + n] = single(own.departure), _due(stage, own.deadline)
            c[BEFORE_DEPARTURE + n] = single(before.departure)
            c[AFTER_DEADLINE + n] = _due(stage, after.deadline)
        else:
            c[DEPARTURE + n], c[DEADLINE + n] = single(own.opens + own.service), c[CLOSES + n]
            c[BEFORE_DEPARTURE + n] = single(before.opens + before.service)
            c[AFTER_DEADLINE + n] = _due(stage, after.closes)


@inline
def _beyond(time: Lanes, deadline: Lanes) -> Lanes:
    """By how much at least the time is after the deadline, whatever the rounding."""
    return greater(time * LESS - deadline * MORE, spread(0.0))


@inline
def _late(arrival: Lanes, opens: Lanes, closes: Lanes, onward: Lanes, deadline: Lanes) -> Lanes:
    """For a visit between a head and a tail. ``onward`` is its service and the arc to the tail."""
    return greater(_beyond(arrival, closes), _beyond(greater(arrival, opens) + onward, deadline))


@inline
def _with_i(stage: Stage, i: int, arrival: Lanes, arc_out: Lanes, deadline: Lanes) -> Lanes:
    own = stage.around.ledger.limits.clocks[i]
    closes = spread(_due(stage, own.closes))
    return _late(arrival, spread(own.opens), closes, arc_out + own.service, deadline)


@inline
def _with_j(c: Buffer[F32], at: int, arrival: Lanes, arc_out: Lanes, deadline: Lanes) -> Lanes:
    onward = arc_out + load(c, SERVICE + at)
    return _late(arrival, load(c, OPENS + at), load(c, CLOSES + at), onward, deadline)


@inline
def _beside_j(stage: Stage, i: int, at: int) -> tuple[Lanes, Lanes]:
    """The lateness of i before each partner, and after it."""
    c = stage.columns
    early, late = load(c, BEFORE_DEPARTURE + at), load(c, DEPARTURE + at)
    early, late = early + load(c, BJ_I + at), late + load(c, J_I + at)
    return (
        _with_i(stage, i, early, load(c, I_J + at), load(c, DEADLINE + at)),
        _with_i(stage, i, late, load(c, I_AJ + at), load(c, AFTER_DEADLINE + at)),
    )


@inline
def _price(stage: Stage) -> float:
    prices, has_windows = stage.around.prices, stage.around.ledger.limits.has_windows
    return (prices.lateness if has_windows else prices.length) * LESS


@inline
def insertion_lateness(stage: Stage, i: int, at: int) -> tuple[Lanes, Lanes]:
    _stage_clocks(stage, i, at)
    before, after = _beside_j(stage, i, at)
    return before * _price(stage), after * _price(stage)


@inline
def _add(stage: Stage, kind: int, at: int, lateness: Lanes, least: Lanes) -> Lanes:
    bound = load(stage.columns, BOUNDS + kind * ROWS + at) + lateness * _price(stage)
    store(stage.columns, BOUNDS + kind * ROWS + at, bound)
    return lesser(bound, least)


@inline
def add_lateness(stage: Stage, i: int, at: int) -> Lanes:
    """Raise the columns that ``move_bounds`` has filled, and return the least of each row."""
    _stage_clocks(stage, i, at)
    c, s, clocks = stage.columns, stage.around.ledger.solution, stage.around.ledger.limits.clocks
    own, before, after = clocks[i], clocks[s.nodes[i].before], clocks[s.nodes[i].after]
    unknown = (spread(1.0) - load(c, APART + at)) * BARRED
    from_bi = greater(spread(before.departure) - unknown, spread(before.opens + before.service))
    from_i = greater(spread(own.departure) - unknown, spread(own.opens + own.service))
    by_i = lesser(unknown + _due(stage, own.deadline), spread(_due(stage, own.closes)))
    by_ai = lesser(unknown + _due(stage, after.deadline), spread(_due(stage, after.closes)))
    from_bj, by_aj = load(c, BEFORE_DEPARTURE + at), load(c, AFTER_DEADLINE + at)
    bi_to_j, i_to_j = from_bi + load(c, BI_J + at), from_i + load(c, I_J + at)

    # A split reverses two pieces. Between routes, it occurs only without windows.
    ledger, direct = stage.around.ledger, load(c, I_J + at)
    limit, is_known = float(ledger.limits.max_length), load(c, APART + at) * stage.knows_splits
    one = _beyond(from_i + direct + load(c, DEPARTURE + at), spread(limit))
    other = _beyond(load(c, AI_AJ + at) + limit, by_ai + by_aj)
    least = _add(stage, JOIN_SUCCESSORS, at, (one + other) * is_known, spread(BARRED))
    one = _beyond(from_bi + load(c, BI_BJ + at) + from_bj, spread(limit))
    other = _beyond(direct + limit, by_i + load(c, DEADLINE + at))
    least = _add(stage, JOIN_PREDECESSORS, at, (one + other) * is_known, least)

    i_before_j, i_after_j = _beside_j(stage, i, at)
    least = _add(stage, I_BEFORE_J, at, i_before_j, least)
    least = _add(stage, I_AFTER_J, at, i_after_j, least)
    least = _add(stage, J_BEFORE_I, at, _with_j(c, at, bi_to_j, load(c, J_I + at), by_i), least)
    least = _add(stage, J_AFTER_I, at, _with_j(c, at, i_to_j, load(c, J_AI + at), by_ai), least)

    i_for_j = _with_i(stage, i, from_bj + load(c, BJ_I + at), load(c, I_AJ + at), by_aj)
    j_for_i = _with_j(c, at, bi_to_j, load(c, J_AI + at), by_ai)
    least = _add(stage, I_FOR_J, at, i_for_j + j_for_i, least)

    one = _beyond(i_to_j, load(c, DEADLINE + at))
    other = _beyond(from_bj + load(c, BJ_AI + at), by_ai)
    least = _add(stage, TAILS_I_TO_J, at, one + other, least)
    one = _beyond(load(c, DEPARTURE + at) + load(c, J_I + at), by_i)
    other = _beyond(from_bi + load(c, BI_AJ + at), by_aj)
    return _add(stage, TAILS_J_TO_I, at, one + other, least)
