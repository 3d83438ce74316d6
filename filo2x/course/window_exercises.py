"""The exercises of notebook 13, on time windows, with their random cases."""

from random import Random

from filo2x.course.judges import Case, Judge, Trial, by_cases

Stop = tuple[int, int, int]
"""The time from the start at the stop before, and when this one opens and closes."""


def _stops(rng: Random) -> list[Stop]:
    """A van that leaves at 0 is on time at all of them."""
    stops, now = [], 0
    for _ in range(rng.randint(1, 4)):
        travel = rng.randint(1, 9)
        opens = max(now + travel + rng.randint(-6, 6), 0)
        now = max(now + travel, opens)
        stops.append((travel, opens, now + rng.randint(0, 12)))
    return stops


def _starts(leaves: int, stops: list[Stop]) -> list[int]:
    """Minute by minute."""
    starts, now = [], leaves
    for travel, opens, _ in stops:
        now += travel
        while now < opens:
            now += 1
        starts.append(now)
    return starts


def _is_on_time(leaves: int, stops: list[Stop]) -> bool:
    pairs = zip(_starts(leaves, stops), stops, strict=True)
    return all(start <= closes for start, (_, _, closes) in pairs)


def _earliest(rng: Random) -> Trial:
    leaves, stops = rng.randint(0, 9), _stops(rng)
    return (leaves, stops), _starts(leaves, stops)


def _latest(rng: Random) -> Trial:
    stops = _stops(rng)
    return (stops,), max(leaves for leaves in range(99) if _is_on_time(leaves, stops))


def _fits(rng: Random) -> Trial:
    arrival, opens, onward = rng.randint(0, 9), rng.randint(0, 9), rng.randint(1, 5)
    closes, latest = opens + rng.randint(0, 5), rng.randint(5, 15)
    fits = _is_on_time(arrival, [(0, opens, closes), (onward, 0, latest)])
    return (arrival, opens, closes, onward, latest), fits


JUDGES: dict[str, Judge] = {
    "13.1": by_cases(
        Case((5, [(10, 0, 99)]), [15], "the van starts to drive at the time that it leaves."),
        Case((0, [(10, 30, 99)]), [30], "a van that comes early waits for the window to open."),
        Case((0, [(10, 30, 99), (5, 0, 99)]), [30, 35], "a wait delays all the later stops."),
        twin=_earliest,
    ),
    "13.2": by_cases(
        Case(([(10, 0, 50)],), 40, "take the travel time off the closing time."),
        Case(([(10, 0, 50), (20, 0, 60)],), 30, "a later stop can set the limit: go backwards."),
        Case(([(10, 0, 20), (20, 0, 90)],), 10, "each stop must keep its own closing time too."),
        twin=_latest,
    ),
    "13.3": by_cases(
        Case((10, 0, 10, 5, 15), True, "a service may start in the very last minute."),
        Case((10, 0, 9, 5, 99), False, "the newcomer's own window counts."),
        Case((10, 0, 99, 5, 14), False, "the next stop must be reached by its latest time."),
        Case((10, 20, 99, 5, 20), False, "a wait for the newcomer delays the next stop."),
        twin=_fits,
    ),
}
