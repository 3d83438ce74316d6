"""Variants of the moves: four operators, each with a shape of the student's own.

A shape is two pictures, before and after. A small letter is a customer, a capital a stretch of
customers, and a capital with a prime is that stretch backwards.
"""

import itertools
from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass

from filo2x.grading.variants.keys import Lot
from filo2x.grading.variants.questions import Given
from filo2x.grading.variants.rules.task import STANDS, Family, Rule, Task, between, pick, some
from filo2x.grading.variants.rules.town import (
    SOLUTION_IMPORTS,
    SOLUTION_TABLE,
    Town,
    dealt,
    scatter,
)
from filo2x_reference.model.problem import Routes
from filo2x_reference.support.randomness import Random

Picture = list[list[str]]
_CHANGED_EDGES = 6
_WINDOW = 4
_FRAMES = {
    "shuffle": ("H _ M _ T", ("H _ M _ T", "H _ M′ _ T")),
    "trade": ("H _ T, G _ U", ("H _ T, G _ U",)),
    "cross": ("H _ T, G _ U", ("H _ U, G _ T",)),
    "fold": ("H _ T, G _ U", ("H _ G′, T′ _ U",)),
}
"""Where the stretches stand before and after. Each blank takes some of the eight customers."""


def _filled(frame: str, one: list[str], two: list[str]) -> Picture:
    text = frame.replace("_", " ".join(one), 1).replace("_", " ".join(two), 1)
    return [route.split() for route in text.split(",")]


def _edges(picture: Picture) -> set[frozenset[str]]:
    def end(token: str, right: bool) -> str:
        return token if token.islower() else f"{token[0]}{right != token.endswith('′')}"

    pairs = (pair for route in picture for pair in itertools.pairwise(route))
    return {frozenset((end(a, True), end(b, False))) for a, b in pairs}


def _shape(move: str, rng: Random) -> Rule:
    """Each changes six edges, and each window both gives and gets a customer."""
    one, two = list("abc"), list("def")
    one.insert(rng.below(_WINDOW), "i")
    two.insert(rng.below(_WINDOW), "j")
    before = _filled(_FRAMES[move][0], one, two)
    while True:
        letters, cut = some(rng, one + two, 2 * _WINDOW), between(rng, 2, 2 * _WINDOW - 2)
        after = _filled(pick(rng, _FRAMES[move][1]), letters[:cut], letters[cut:])
        mixed = all(0 < len(set(window) & set(letters[:cut])) < _WINDOW for window in (one, two))
        if mixed and len(_edges(after) - _edges(before)) == _CHANGED_EDGES:
            return Rule(before=before, after=after)


def _moved(rule: Rule, given: Given) -> Routes:
    """The routes of i and j after the move."""
    tokens = [token for route in rule.before for token in route]
    parts: dict[str, list[int]] = {}
    for row in rule.before:
        anchors = [letter for letter in "ij" if letter in row]
        route = next(route for route in given["routes"] if given[anchors[0]] in route)
        at = 0
        for number, token in enumerate(row):
            ahead = [letter for letter in anchors if letter in row[number:]]
            stop = len(route)
            if ahead:
                stop = route.index(given[ahead[0]]) - (row.index(ahead[0]) - number - 1)
            stop = at + 1 if token.islower() else stop
            parts[token], at = route[at:stop], stop
    parts |= {f"{token}′": parts[token][::-1] for token in tokens}
    return [[customer for token in row for customer in parts[token]] for row in rule.after]


def _delta(rule: Rule, given: Given) -> int:
    town = Town(given)
    return town.length(_moved(rule, given)) - town.length(given["routes"])


def _fits(rule: Rule, given: Given) -> bool:
    town = Town(given)
    return all(town.load(route) <= town.capacity for route in _moved(rule, given))


def _edges_changed(rule: Rule, given: Given) -> list[str]:
    town, moved = Town(given), _moved(rule, given)
    old, new = (
        Counter((min(leg), max(leg)) for r in routes for leg in itertools.pairwise([0, *r, 0]))
        for routes in (given["routes"], moved)
    )
    lines = [f"After the move: {moved}, with loads {[town.load(route) for route in moved]}"]
    for word, edges in (("Added", new - old), ("Removed", old - new)):
        costs = [town.cost(*edge) for edge in edges.elements()]
        lines.append(f"{word}: {[*edges.elements()]}, of costs {costs}, in all {sum(costs)}")
    return lines


def _scene(rule: Rule, rng: Random, size: int) -> Given:
    """Where the move adds to the fuller route, that then fits exactly or is one over."""
    for _ in range(8):
        widths = [
            [1 if t.islower() else (t == "M") + rng.below(1 + (size + 1) // 2) for t in row]
            for row in rule.before
        ]
        routes = dealt(rng, [sum(row) for row in widths])
        given = scatter(rng, sum(map(len, routes)), 0, 9, 100) | {"routes": sorted(routes)}
        for row, width, route in zip(rule.before, widths, routes, strict=True):
            given |= {t: route[sum(width[: row.index(t)])] for t in "ij" if t in row}
        old, new = (max(map(Town(given).load, r)) for r in (routes, _moved(rule, given)))
        if new > old or len(routes) == 1:
            break
    return given | {"capacity": max(old, new - rng.coin())}


@dataclass(frozen=True, kw_only=True)
class _MoveTask(Task):
    @property
    def move(self) -> str:
        return self.function.partition("_")[0]

    def essence(self, rule: Rule) -> Hashable:
        """Shapes can share a delta, or whether they fit. So name each customer by its offset."""
        tokens = [token for row in rule.before for token in row]
        names: dict[str, list[tuple[str, int]]] = {}
        for anchor, start in zip("ij", (tokens.index("a"), tokens.index("d")), strict=True):
            at = tokens.index(anchor)
            first = min(start, at)
            for n in range(first, first + _WINDOW):
                names[tokens[n]] = [(anchor, n - at)]
            left, right = tokens[first - 1], tokens[first + _WINDOW]
            names.setdefault(left, []).extend((anchor, n) for n in range(-_WINDOW, first - at))
            names[right] = [(anchor, n) for n in range(first + _WINDOW - at, _WINDOW + 1)]
        names |= {f"{token}′": places[::-1] for token, places in names.items()}
        after = [[place for token in row for place in names[token]] for row in rule.after]
        if self.model is _fits:
            return frozenset(map(frozenset, after))
        if self.model is _delta:
            return frozenset(frozenset(edge) for row in after for edge in itertools.pairwise(row))
        return repr(after)

    def working(self, rule: Rule, given: Given) -> Iterator[str]:
        return iter(_edges_changed(rule, given)[: None if self.model is _delta else 1])

    def stated(self, rule: Rule) -> str:
        before, after = (
            " and ".join(f"`{' '.join(row)}`" for row in picture)
            for picture in (rule.before, rule.after)
        )
        return f"| Before | After |\n|---|---|\n| {before} | {after} |\n\n{self.text}"


class _Moves(Family):
    def rules(self, lot: Lot) -> list[Rule]:
        moves = [task.move for task in self.tasks if isinstance(task, _MoveTask)]
        shapes = {move: _shape(move, lot.stream("rule", move)) for move in _FRAMES}
        return [shapes[move] for move in moves]


def _tasks(move: str) -> list[Task]:
    parameters = "(solution: Solution, i: int, j: int)"
    delta = _MoveTask(
        signature=f"{move}_delta{parameters} -> int",
        marks=15,
        text="Return the cost after the move less the cost before, in at most "
        f"{2 * _CHANGED_EDGES} look-ups of a cost. Leave the solution as it is.",
        model=_delta,
        case=_scene,
        solution="kept",
        lookups=2 * _CHANGED_EDGES,
    )
    apply = _MoveTask(
        signature=f"{move}_apply{parameters} -> None",
        marks=10,
        text="Make the move, with `solution.remove` and `solution.insert`.",
        model=_moved,
        case=_scene,
        solution="marked",
    )
    fits = _MoveTask(
        signature=f"{move}_fits{parameters} -> bool",
        marks=10,
        text="Return whether both routes would be within `solution.search.capacity` after the "
        "move. A vehicle may be filled exactly. Leave the solution as it is.",
        model=_fits,
        case=_scene,
        solution="kept",
    )
    return [delta, apply if move == "shuffle" else fits]


FAMILY = _Moves(
    title="Four moves of your own",
    hours=3,
    introduction=f"""It follows notebook 3 of the course.

Local search must price a move from the few edges that change, and never from whole routes. Here \
are four moves that no solver has. Each is a picture of whole routes, without the depot at \
their ends.

- A small letter is one customer. You are given i and j, and only where all eight customers exist.
- A capital is a stretch of customers. M has at least one. The others may be empty, and then the \
depot comes next.
- A prime means that a stretch is driven backwards: T′ is T from its last customer to its first.

{SOLUTION_TABLE}""",
    in_project=f"{STANDS} Its local search then makes your four moves too, wherever your "
    "`NAME_delta` and `NAME_fits` find a gain. It reads their pictures from this README.md.",
    imports=SOLUTION_IMPORTS,
    tasks=[task for move in _FRAMES for task in _tasks(move)],
)
