"""The edges by which two solutions differ."""

from collections import Counter
from collections.abc import Iterable, Sequence

from filo2x_reference.model.problem import DEPOT

Edge = tuple[int, int]


def edges(routes: Iterable[Sequence[int]]) -> Counter[Edge]:
    """Each with its lower vertex first. A route of one customer has the same edge twice."""
    return Counter(
        (min(pair), max(pair))
        for route in routes
        for pair in zip((DEPOT, *route), (*route, DEPOT), strict=True)
    )


def edge_difference(
    before: Iterable[Sequence[int]], after: Iterable[Sequence[int]]
) -> tuple[list[Edge], list[Edge]]:
    """The edges that enter, and those that leave."""
    old, new = edges(before), edges(after)
    return sorted((new - old).elements()), sorted((old - new).elements())
