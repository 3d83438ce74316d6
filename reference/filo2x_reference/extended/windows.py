"""What time windows change before the search: who counts as near, and what savings may join."""

from collections.abc import Iterator

from ..construction.savings import Ends, Saving
from ..model.costs import Costs
from ..model.problem import DEPOT
from ..model.search import Search
from .limits import Limits, Segment
from .tuning import MOST_RANKED, WAIT_WEIGHT


def remoteness(costs: Costs, a: Segment, b: Segment) -> float:
    """For two visits in this order: the cost, a share of the least wait, and the least lateness."""
    arc = costs.between(a.last, b.first)
    wait = max(b.earliest - (a.latest + a.length + arc), 0)
    late = max(a.earliest + a.length + arc - b.latest, 0)
    return float(arc + late) + WAIT_WEIGHT * float(wait)


def rank_by_windows(costs: Costs, lists: list[list[int]], near_count: int) -> None:
    """The nearest customer is of no use if it must be served at quite another time."""
    visits, count = Limits(costs.problem, costs).visits, min(MOST_RANKED, near_count)
    for own, near in zip(visits, lists, strict=True):
        keys = [
            (min(remoteness(costs, own, visits[j]), remoteness(costs, visits[j], own)), rank, j)
            for rank, j in enumerate(near[:count])
        ]
        near[:count] = [j for _, _, j in sorted(keys)]


def within_the_day(limits: Limits, i: int) -> Segment:
    """A visit, with its window narrowed so that the trips from the depot and back fit the day."""
    visit, depot, cost = limits.visits[i], limits.visits[DEPOT], limits.costs.between
    earliest = max(visit.earliest, depot.earliest + cost(DEPOT, i))
    latest = min(visit.latest, depot.latest - cost(i, DEPOT) - visit.length)
    return visit._replace(earliest=earliest, latest=max(latest, earliest))


def on_time(search: Search, pairs: Iterator[Saving], ending_at: Ends) -> Iterator[Saving]:
    """Leave out the joins that would make somebody late. Savings may still refuse the others."""
    limits = Limits(search.problem, search.costs)
    by_first = {i: within_the_day(limits, i) for i in search.customers}
    by_last = dict(by_first)
    for negated, i, j in pairs:
        if i in by_last and j in by_first:
            joined = limits.join(by_last[i], by_first[j])
            if joined.lateness == 0:
                yield negated, i, j
                if i not in ending_at:  # savings has made the join
                    del by_last[i], by_first[j]
                    by_first[joined.first] = by_last[joined.last] = joined
