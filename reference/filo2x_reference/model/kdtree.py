"""A kd-tree, which finds the nearest points without measuring them all (section 3.4.3)."""

import heapq

Point = tuple[float, float, float, int]
"""x, y, z and the vertex. Only points on a sphere have a z other than 0."""


def turn(vertex: int, query: int) -> int:
    """Orders equally near vertices: first those whose numbers are closest to the query's.

    By number alone, all customers at one address would list the same few, and the rest would be
    nobody's neighbours.
    """
    return 2 * abs(vertex - query) + int(vertex > query)


class KDTree:
    """The median point along one axis, with a tree for the points on either side of it."""

    def __init__(self, points: list[Point], by_x: bool = True) -> None:
        ordered = sorted(points) if by_x else sorted(points, key=lambda point: point[1])
        middle = len(ordered) // 2
        self.by_x = by_x
        self.point = ordered[middle]
        self.low = KDTree(ordered[:middle], not by_x) if ordered[:middle] else None
        self.high = KDTree(ordered[middle + 1 :], not by_x) if ordered[middle + 1 :] else None

    def nearest(self, query: Point, count: int) -> list[int]:
        """The ``count`` other vertices nearest to the query, by (distance, turn)."""
        found: list[tuple[float, int, int]] = []
        self._visit(query, count, found)
        return [vertex for _, _, vertex in sorted(found, reverse=True)]

    def _visit(self, query: Point, count: int, found: list[tuple[float, int, int]]) -> None:
        """``found`` is a heap of negated keys, so that its top is the worst point kept."""
        x, y, z, vertex = self.point
        dx, dy, dz = query[0] - x, query[1] - y, query[2] - z
        if vertex != query[3]:
            squared = dx * dx + dy * dy + dz * dz
            heapq.heappush(found, (-squared, -turn(vertex, query[3]), vertex))
            if len(found) > count:
                heapq.heappop(found)
        offset = dx if self.by_x else dy
        near, far = (self.low, self.high) if offset < 0 else (self.high, self.low)
        if near is not None:
            near._visit(query, count, found)
        if far is not None and (len(found) < count or offset * offset <= -found[0][0]):
            far._visit(query, count, found)
