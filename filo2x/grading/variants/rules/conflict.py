"""Variants of the conflict: changes to write by hand, which collide in the student's own town.

Each goal is read off changes that were found at random, so it can always be reached.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from filo2x.grading.rubric import shown
from filo2x.grading.variants.keys import Lot
from filo2x.grading.variants.questions import Given
from filo2x.grading.variants.rules.schedule import SCHEDULE, Puzzle
from filo2x.grading.variants.rules.task import APART, Family, Rule, between, pick, some
from filo2x.grading.variants.rules.town import dealt, route_with
from filo2x_reference.model.problem import Routes
from filo2x_reference.support.randomness import Random

Moves = list[list[Any]]
_LENGTHS = (3, 4, 4, 5)
_CUSTOMERS = range(1, sum(_LENGTHS) + 1)
_SIDES = ("before", "after")
_TRIES = 3000


def _load(town: Given, route: list[int]) -> int:
    return sum([town["demands"][i] for i in route])


def _play(town: Given, changes: Sequence[Moves]) -> tuple[int | None, Routes]:
    """Which change is the first to be discarded, if any, and the routes as it would leave them."""
    routes = [list(route) for route in town["routes"]]
    for number, moves in enumerate(changes):
        for customer, side, anchor in moves:
            route_with(routes, customer).remove(customer)
            route = route_with(routes, anchor)
            route.insert(route.index(anchor) + (side == "after"), customer)
        if any(_load(town, route) > town["capacity"] for route in routes):
            return number, routes
    return None, routes


def _is_change(moves: Any) -> bool:
    def is_move(move: Any) -> bool:
        if not (isinstance(move, list) and len(move) == 3 and move[1] in _SIDES):
            return False
        return move[0] != move[2] and all(type(i) is int and i in _CUSTOMERS for i in move[::2])

    return isinstance(moves, list) and len(moves) in (1, 2) and all(map(is_move, moves))


class _Goal(Rule):
    """The changes that reach it are not among its fields, which go into the student's checks."""

    __slots__ = ("changes",)
    changes: dict[str, Moves]


@dataclass(frozen=True, kw_only=True)
class _Collision(Puzzle):
    applied: Sequence[str]
    """Orders of the changes, beside each one alone, in which none is discarded."""
    discarded: Sequence[str]
    """Orders in which the last is. The goal describes the overload of the first order."""

    @property
    def letters(self) -> str:
        return "".join(sorted({*"".join([*self.applied, *self.discarded])}))

    def _flaw(self, town: Given, changes: dict[str, Moves]) -> tuple[str, str] | None:
        moved = [move[0] for moves in changes.values() for move in moves]
        if len(set(moved)) < len(moved):
            return "that no customer is moved twice", f"moves of {moved}"
        for order in (*self.discarded, *self.letters, *self.applied):
            lost, routes = _play(town, [changes[letter] for letter in order])
            if lost != (wanted := len(order) - 1 if order in self.discarded else None):
                want, got = (
                    "no discard" if at is None else f"the discard of {order[at]}"
                    for at in (wanted, lost)
                )
                loads = [_load(town, route) for route in routes]
                return f"{want} in the order {order}", f"{got}, at {routes} with loads {loads}"
        return None

    def goal(self, town: Given, pool: Sequence[Moves], rng: Random) -> Rule | None:
        for _ in range(_TRIES):
            changes = {letter: pool[rng.below(len(pool))] for letter in self.letters}
            if not self._flaw(town, changes):
                _, routes = _play(town, [changes[letter] for letter in self.discarded[0]])
                route = max(routes, key=lambda route: _load(town, route))
                movers = {letter: pick(rng, moves)[0] for letter, moves in changes.items()}
                goal = _Goal(town=town, **movers, host=pick(rng, route), load=_load(town, route))
                goal.changes = changes
                return goal
        return None

    def stated(self, rule: Rule) -> str:
        movers = " ".join(f"{c} must move customer {getattr(rule, c)}." for c in self.letters)
        return (
            f"Return `[{', '.join(self.letters)}]`. {self.text}\n\n- {movers}\n"
            f"- In the order {self.discarded[0]}, the last change would leave the route with "
            f"customer {rule.host} carrying exactly {rule.load}."
        )

    def worked(self, rule: Rule, rng: Random) -> str:
        assert isinstance(rule, _Goal)
        lines = [self.returning([[*map(tuple, moves)] for moves in rule.changes.values()])]
        for order in (*self.discarded, *self.applied):
            lost, routes = _play(rule.town, [rule.changes[letter] for letter in order])
            verdict = "all apply" if lost is None else f"{order[lost]} is discarded"
            loads = [_load(rule.town, route) for route in routes]
            lines.append(f"# {order}: {verdict}, at {routes} with loads {loads}")
        return "\n".join(lines)

    def fault(self, expected: Any, answer: Any) -> tuple[str, str] | None:
        town, count = expected["town"], len(self.letters)
        if not (isinstance(answer, list) and len(answer) == count and all(map(_is_change, answer))):
            return f"{count} lists of one or two moves like (3, 'before', 7)", shown(answer)
        changes = dict(zip(self.letters, answer, strict=True))
        for letter, moves in changes.items():
            if expected[letter] not in [move[0] for move in moves]:
                return f"that {letter} moves customer {expected[letter]}", shown(moves)
        if flaw := self._flaw(town, changes):
            return flaw
        _, routes = _play(town, [changes[letter] for letter in self.discarded[0]])
        route = route_with(routes, expected["host"])
        if (load := _load(town, route)) != expected["load"]:
            return f"a load of {expected['load']} with {expected['host']}", f"{load}, on {route}"
        return None


def _town(rng: Random) -> Given:
    """Every route has 3 to 6 of its capacity free."""
    routes, capacity, demands = sorted(dealt(rng, _LENGTHS)), between(rng, 19, 23), [0]
    demands += [1] * len(_CUSTOMERS)
    for route in routes:
        for _ in range(capacity - between(rng, 3, 6) - len(route)):
            demands[pick(rng, [route[0], *route] if rng.coin() else route[-2:])] += 1
    return {"demands": demands, "capacity": capacity, "routes": routes}


class _Conflicts(Family):
    def rules(self, lot: Lot) -> list[Rule]:
        rng = lot.stream("rule", "town")
        while True:
            town, pool = _town(rng), list[Moves]()
            for _ in range(300):
                a, b, c, d = some(rng, _CUSTOMERS, 4)
                moves = [[a, pick(rng, _SIDES), b], [c, pick(rng, _SIDES), d]][: between(rng, 1, 2)]
                pool += [moves] if _play(town, [moves])[0] is None else []
            goals = [t.goal(town, pool, rng) for t in self.tasks if isinstance(t, _Collision)]
            if all(goals):
                return [SCHEDULE.draw(lot.stream("rule", "schedule")), *filter(None, goals)]

    def setting(self, rules: Sequence[Rule]) -> str:
        town = rules[-1].town
        rows = "".join(
            f"\n| {route} | {[town['demands'][i] for i in route]} | {_load(town, route)} |"
            for route in town["routes"]
        )
        table = f"| Route | Demands | Load |\n|---|---|--:|{rows}"
        return f"This is your S. A vehicle carries at most {town['capacity']}.\n\n{table}"

    def constants(self, rules: Sequence[Rule]) -> str:
        return "\n".join(f"{name.upper()} = {value}" for name, value in rules[-1].town.items())


def _collision(name: str, text: str, applied: str, discarded: str) -> _Collision:
    return _Collision(
        signature=f"{name}() -> list[list[tuple[int, str, int]]]",
        marks=20,
        text=text,
        applied=applied.split(),
        discarded=discarded.split(),
    )


FAMILY = _Conflicts(
    title="Conflicts of your own",
    hours=3,
    introduction="""It follows notebooks 7 and 8 of the course, and section 4 of the paper.

On real threads a conflict is bad luck. Here you bring it about: first you play the operating \
system, and then the solvers, whose changes you write by hand.

- A *move* is like `(3, "before", 7)` or `(3, "after", 7)`. Customer 3 leaves its route and goes \
beside customer 7, wherever 7 is at that moment.
- A *change* is a list of one or two moves, made in turn. It is discarded if a route is overloaded \
after its last move. Otherwise it is applied: annealing rejects nothing here.
- Every order starts from S. Each of your changes must apply to S alone, as if its solver had made \
it there. No customer may be moved twice in one answer, but any may be an anchor.""",
    in_project=APART,
    tasks=[
        SCHEDULE,
        _collision("clash", "Whichever comes second is discarded.", "", "AB BA"),
        _collision("one_way", "B is discarded after A, but both apply if B is first.", "BA", "AB"),
        _collision(
            "crowd",
            "Any two apply, in either order, but C is discarded after A and B.",
            "AB BA AC CA BC CB",
            "ABC",
        ),
        _collision(
            "rescue", "B is discarded after A, but all apply in the order ACB.", "ACB", "AB"
        ),
    ],
)
