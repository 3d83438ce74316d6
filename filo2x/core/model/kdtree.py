"""A kd-tree in flat arrays, for queries made in the tree's own order.

The reference keeps a heap of the nearest points so far. Here the answer to the previous query,
made close by, bounds the radius at once. All points within it are collected and sorted by
(squared distance, turn), so the nearest k are the same.

Boxes know only x and y. On a sphere their gaps are still lower bounds. With a matrix they are all
zero, so that every vertex is tried.
"""

import math

import numpy as np
from numpy.typing import NDArray

from filo2x.core.machine.jit import entry, inline, kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.costs import SPHERE, Graph, separation
from filo2x.core.support.sorting import Keyed, insertion_pass, put, sort
from filo2x_reference.model.kdtree import turn

_LEAF_SIZE = 16
_MAX_DEPTH = 64
_CROWDED_BUCKET = 24
_BUCKETS_A_SITE = 2
_NO_TURN = (1 << 31) - 1

_turn = inline(turn)


class Site(Struct):
    x: float
    y: float
    vertex: int


class Box(Struct):
    """Box n has the children 2n and 2n + 1, and holds the sites from ``start`` up to ``end``."""

    low_x: float
    high_x: float
    low_y: float
    high_y: float
    start: I32
    end: I32
    lowest_vertex: I32
    highest_vertex: I32


class Tree(Struct):
    sites: Buffer[Site]
    boxes: Buffer[Box]
    first_leaf: int

    def __init__(self, graph: Graph, vertices: NDArray[np.int64]) -> None:
        self.first_leaf = 1 << (max(len(vertices) - 1, 0) // _LEAF_SIZE).bit_length()
        self.allocate(sites=len(vertices), boxes=2 * self.first_leaf)
        self.sites.array["vertex"] = vertices
        for axis in ("x", "y"):
            self.sites.array[axis] = graph.points.array[axis][vertices]
        build_tree(self)


class Query(Struct):
    """One thread's work space. After ``find_nearest``, ``found`` begins with the answer.

    A row of it is a squared distance, a turn and a vertex.
    """

    tree: Tree
    wanted: int
    count: int
    found: Buffer[Keyed]
    spare: Buffer[Keyed]
    buckets: Buffer[I32]
    stack: Buffer[I32]

    def __init__(self, tree: Tree, wanted: int) -> None:
        self.tree, self.wanted = tree, min(wanted, len(tree.sites.array))
        room = 3 * self.wanted + 2 * _LEAF_SIZE
        self.allocate(found=room, spare=room, buckets=_BUCKETS_A_SITE * room + 2, stack=_MAX_DEPTH)


@inline
def _is_before(site: Site, by_x: bool, value: float, vertex: int) -> bool:
    mine = site.x if by_x else site.y
    return mine < value or (mine == value and site.vertex < vertex)


@kernel
def _split(sites: Buffer[Site], low: int, high: int, middle: int, by_x: bool) -> None:
    """Quickselect: put the sites that sort before position ``middle`` in front of it."""
    luck = low
    while low < high:
        luck = (luck * 1103515245 + 12345) & 0x7FFFFFFF
        pivot = sites[low + luck % (high - low + 1)]
        value, vertex = pivot.x if by_x else pivot.y, pivot.vertex
        left, right = low, high
        while left <= right:
            while _is_before(sites[left], by_x, value, vertex):
                left += 1
            while not _is_before(sites[right], by_x, value, vertex + 1):
                right -= 1
            if left <= right:
                a, b = sites[left], sites[right]
                a.x, a.y, a.vertex, b.x, b.y, b.vertex = b.x, b.y, b.vertex, a.x, a.y, a.vertex
                left, right = left + 1, right - 1
        if middle <= right:
            high = right
        else:
            low = left if middle >= left else high


@entry
def build_tree(tree: Tree) -> None:
    tree.boxes[1].end = len(tree.sites)
    for number in range(1, len(tree.boxes)):
        box = tree.boxes[number]
        box.low_x, box.high_x, box.low_y, box.high_y = math.inf, -math.inf, math.inf, -math.inf
        box.lowest_vertex = _NO_TURN
        for at in range(box.start, box.end):
            site = tree.sites[at]
            box.low_x, box.high_x = min(box.low_x, site.x), max(box.high_x, site.x)
            box.low_y, box.high_y = min(box.low_y, site.y), max(box.high_y, site.y)
            box.lowest_vertex = min(box.lowest_vertex, site.vertex)
            box.highest_vertex = max(box.highest_vertex, site.vertex)
        if number < tree.first_leaf:
            middle = (box.start + box.end) >> 1
            by_x = box.high_x - box.low_x >= box.high_y - box.low_y
            _split(tree.sites, box.start, box.end - 1, middle, by_x)
            left, right = tree.boxes[2 * number], tree.boxes[2 * number + 1]
            left.start, left.end, right.start, right.end = box.start, middle, middle, box.end


@inline
def _gap(box: Box, x: float, y: float) -> float:
    dx = max(max(box.low_x - x, x - box.high_x), 0.0)
    dy = max(max(box.low_y - y, y - box.high_y), 0.0)
    return dx * dx + dy * dy


@inline
def _first_turn(box: Box, vertex: int) -> int:
    return _turn(min(max(vertex, box.lowest_vertex), box.highest_vertex), vertex)


@kernel
def _sort_crowded(query: Query, last: int) -> None:
    """Sort each of the buckets up to ``last`` that is too full to leave to an insertion sort."""
    found, spare, start = query.found, query.spare, 0
    for bucket in range(last + 1):
        size = query.buckets[bucket] - start
        if size > _CROWDED_BUCKET:
            for n in range(size):
                spare[n] = found[start + n]
            sort(spare, size)
            for n in range(size):
                found[start + n] = spare[n]
        start += size


@kernel
def _keep_nearest(query: Query) -> None:
    """Squared distances in a plane are spread evenly, so a counting sort nearly orders them."""
    found, spare, buckets, count = query.found, query.spare, query.buckets, query.count
    farthest = 1e-290
    for n in range(count):
        farthest = max(farthest, found[n].key)
        spare[n] = found[n]
    last = _BUCKETS_A_SITE * count
    scale = last / farthest
    for n in range(last + 2):
        buckets[n] = 0
    for n in range(count):
        buckets[int(spare[n].key * scale) + 1] += 1
    fullest = 0
    for n in range(1, last + 2):
        fullest = max(fullest, buckets[n])
        buckets[n] += buckets[n - 1]
    for n in range(count):
        bucket = int(spare[n].key * scale)
        found[buckets[bucket]] = spare[n]
        buckets[bucket] += 1
    if fullest > _CROWDED_BUCKET:
        _sort_crowded(query, last)
    insertion_pass(found, count, 1)
    query.count = min(count, query.wanted)


@kernel
def find_nearest(query: Query, graph: Graph, vertex: int) -> None:
    """Find the ``wanted`` sites nearest to a vertex, itself included if it is one."""
    tree, found, stack, point = query.tree, query.found, query.stack, graph.points[vertex]
    if query.wanted == 0:
        return
    radius, last_turn = math.inf if query.count == 0 else 0.0, 0
    for n in range(query.count):
        radius = max(radius, separation(graph, vertex, found[n].second))
        last_turn = max(last_turn, _turn(found[n].second, vertex))
    count, depth, in_plane = 0, 1, graph.metric < SPHERE
    stack[0] = 1
    while depth > 0:
        depth -= 1
        number = stack[depth]
        box = tree.boxes[number]
        gap = _gap(box, point.x, point.y)
        if gap > radius or (gap == radius and _first_turn(box, vertex) > last_turn):
            continue
        if number < tree.first_leaf:
            left, right = tree.boxes[2 * number], tree.boxes[2 * number + 1]
            nearer = int(_gap(right, point.x, point.y) < _gap(left, point.x, point.y))
            stack[depth], stack[depth + 1] = 2 * number + 1 - nearer, 2 * number + nearer
            depth += 2
            continue
        for at in range(box.start, box.end):
            site = tree.sites[at]
            dx, dy = point.x - site.x, point.y - site.y
            key = dx * dx + dy * dy if in_plane else separation(graph, vertex, site.vertex)
            put(found[count], key, _turn(site.vertex, vertex), site.vertex)
            count += found[count].key <= radius
        if count + _LEAF_SIZE > len(found):
            query.count = count
            _keep_nearest(query)
            count = query.count
            radius, last_turn = found[count - 1].key, found[count - 1].first
    query.count = count
    _keep_nearest(query)
