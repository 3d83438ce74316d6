"""The second round of savings: the same heap again, on a new table of partners."""

import numpy as np

from filo2x.core.algorithm import joined_routes, single_routes
from filo2x.core.assembly.search import Search
from filo2x.core.construction.savings import Savings, join_routes
from filo2x.core.machine.atomics import acquire
from filo2x.core.machine.jit import entry
from filo2x.core.model.costs import Graph
from filo2x.core.model.kdtree import Query, Tree, find_nearest
from filo2x_reference.model.problem import DEPOT, Routes


def construct_in_two_rounds(search: Search) -> Routes:
    savings = single_routes(search)
    join_in_two_rounds(search, savings)
    return joined_routes(search, savings)


def join_in_two_rounds(search: Search, savings: Savings) -> None:
    join_routes(savings)
    if count := search.parameters.second_round_count(search.graph.size):
        _start_second_round(savings, count)
        join_routes(savings)


def _start_second_round(savings: Savings, count: int) -> None:
    """Make each route's partners the ``count`` nearest starts of routes."""
    by_label = savings.graph.renumbered(np.arange(savings.graph.size))
    starts = savings.graph.label.array[savings.ends.array["is_first"]].astype(np.int64)
    savings.width = savings.listed = savings.considered = min(count, len(starts))
    savings.allocate(partners=len(starts) * savings.width)
    list_starts(savings, by_label, Query(Tree(by_label, starts), savings.width + 1))


@entry
def list_starts(savings: Savings, by_label: Graph, starts: Query) -> None:
    graph, row = savings.graph, 0
    for i in range(1, graph.size):
        if savings.after[i] == DEPOT and not acquire(savings.stop, 0):
            savings.ends[i].row, count = row, 0
            find_nearest(starts, by_label, graph.label[i])
            for n in range(starts.count):
                j = graph.vertex[starts.found[n].second]
                if j != i and count < savings.width:
                    savings.partners[row * savings.width + count] = j
                    count += 1
            row += 1
