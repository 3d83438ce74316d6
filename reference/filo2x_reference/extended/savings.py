"""A second round of savings, for short neighbour lists.

Near pairs alone leave a half-empty route in every dense town.
"""

import heapq
from collections.abc import Iterator
from itertools import chain

from ..construction.savings import Ends, Saving, ranked_pairs, savings_of, until_stopped
from ..model.neighbors import Finder
from ..model.search import Search


def second_round(search: Search, ending_at: Ends, starting_at: Ends) -> Iterator[Saving]:
    """The savings from each route's end to the nearest starts of routes.

    As a generator, this looks at the routes only when the near pairs have run out.
    """
    if count := search.parameters.second_round_count(search.size):
        starts, lists = Finder(search.costs, list(starting_at)), []
        for i in ending_at:
            search.control.raise_if_stopped()
            lists.append(savings_of(search, i, starts.nearest(i, count)))
        yield from until_stopped(search, heapq.merge(*lists))


def pairs_in_two_rounds(search: Search, ending_at: Ends, starting_at: Ends) -> Iterator[Saving]:
    first = ranked_pairs(search, ending_at, starting_at)
    return chain(first, second_round(search, ending_at, starting_at))
