"""What windows change before the search. Savings keeps its routes' times itself, in ``timings``."""

import numpy as np

from filo2x.core.assembly.search import Search
from filo2x.core.construction.savings import Savings
from filo2x.core.extended.limits import Clock, Limits
from filo2x.core.machine.jit import entry, inline
from filo2x.core.machine.structs import Buffer, Struct
from filo2x.core.model.costs import cost
from filo2x.core.model.neighbors import Neighbors, in_chunks
from filo2x.core.support.sorting import Keyed, put, sort
from filo2x_reference.extended.tuning import MOST_RANKED, WAIT_WEIGHT
from filo2x_reference.model.problem import DEPOT


class Ranking(Struct):
    limits: Limits
    neighbors: Neighbors
    keyed: Buffer[Keyed]


def set_timings(savings: Savings, limits: Limits) -> None:
    """The twin of ``within_the_day``, for all customers at once."""
    savings.allocate(timings=savings.graph.size)
    timings, times, ends = savings.timings.array, limits.clocks.array, savings.ends.array
    timings["duration"] = times["service"]
    timings["earliest"] = np.maximum(times["opens"], times["opens"][DEPOT] + ends["way_out"])
    in_time_for_home = times["closes"][DEPOT] - ends["way_back"] - times["service"]
    latest = np.minimum(times["closes"], in_time_for_home)
    timings["latest"] = np.maximum(latest, timings["earliest"])


def rank_by_windows(search: Search) -> None:
    limits = Limits(search.graph, search.problem)

    def rank(start: int, end: int) -> None:
        ranking = Ranking()
        ranking.limits, ranking.neighbors = limits, search.neighbors
        ranking.allocate(keyed=min(MOST_RANKED, search.neighbors.near))
        rank_rows(ranking, start, end)

    in_chunks(rank, search.graph.size, search.threads, search.control)


@inline
def _remoteness(a: Clock, arc: int, b: Clock) -> float:
    wait = max(b.opens - (a.closes + a.service + arc), 0)
    late = max(a.opens + a.service + arc - b.closes, 0)
    return float(arc + late) + WAIT_WEIGHT * wait


@entry
def rank_rows(ranking: Ranking, start: int, end: int) -> None:
    graph, times, keyed = ranking.limits.graph, ranking.limits.clocks, ranking.keyed
    table, width = ranking.neighbors.table, ranking.neighbors.width
    for i in range(start, end):
        for n in range(len(keyed)):
            j = table[i * width + n]
            there = _remoteness(times[i], cost(graph, i, j), times[j])
            back = _remoteness(times[j], cost(graph, j, i), times[i])
            put(keyed[n], min(there, back), n, j)
        sort(keyed, len(keyed))
        for n in range(len(keyed)):
            table[i * width + n] = keyed[n].second
