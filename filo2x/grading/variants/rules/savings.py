"""Variants of the construction phase: the saving, the pairs, the join and the route estimate."""

from collections.abc import Callable

from filo2x.grading.variants.questions import Given
from filo2x.grading.variants.rules.task import STANDS, Family, Rule, Task, between, pick
from filo2x.grading.variants.rules.town import (
    RANKS,
    SEARCH_IMPORTS,
    SEARCH_TABLE,
    TIES,
    Town,
    customers_of,
    dealt,
    ranked,
    scatter,
)
from filo2x_reference.support.randomness import Random

_BLENDS: dict[str, Callable[[int, int], int]] = {
    "larger of": max,
    "smaller of": min,
    "absolute difference between": lambda a, b: abs(a - b),
}
_SIGNS = {"Add": 1, "Subtract": -1}
_PAIR_TIES: dict[str, Callable[[Town, int, int], int]] = {
    "lower cost between the two": lambda town, i, j: town.cost(i, j),
    "higher cost between the two": lambda town, i, j: -town.cost(i, j),
    "smaller sum of the two demands": lambda town, i, j: town.load((i, j)),
    "larger sum of the two demands": lambda town, i, j: -town.load((i, j)),
    "lower cost from the depot to j": lambda town, i, j: town.cost(0, j),
    "higher cost from the depot to j": lambda town, i, j: -town.cost(0, j),
}
_TURNS = {
    "`one`, but never `two`": {(False, False), (True, False)},
    "`two`, but never `one`": {(False, False), (False, True)},
    "either route, but not both": {(False, False), (True, False), (False, True)},
    "either route, or both": {(False, False), (True, False), (False, True), (True, True)},
}
_VEHICLES: dict[str, Callable[[Town, list[int], int], int]] = {
    "has the largest load": lambda town, vehicle, i: -town.load(vehicle),
    "has the smallest load": lambda town, vehicle, i: town.load(vehicle),
    "has the fewest customers": lambda town, vehicle, i: len(vehicle),
    "has the lowest cost from its first customer to this one": lambda t, v, i: t.cost(v[0], i),
    "has the lowest cost from its last customer to this one": lambda t, v, i: t.cost(v[-1], i),
}


def _saving(rule: Rule, given: Given) -> int:
    town, i, j = Town(given), given["i"], given["j"]
    out, back = town.cost(i, 0), town.cost(0, j)
    saving = rule.out * out + rule.back * back - rule.link * town.cost(i, j)
    saving += _SIGNS[rule.far_sign] * rule.far * _BLENDS[rule.far_blend](out, back)
    loads = _BLENDS[rule.load_blend](town.demands[i], town.demands[j])
    return int(saving + _SIGNS[rule.load_sign] * rule.load * loads)


def _saving_steps(rule: Rule, given: Given) -> list[str]:
    town, i, j = Town(given), given["i"], given["j"]
    out, back = town.cost(i, 0), town.cost(0, j)
    far = _BLENDS[rule.far_blend](out, back)
    load = _BLENDS[rule.load_blend](town.demands[i], town.demands[j])
    return [
        f"{rule.out} * {out} + {rule.back} * {back} - {rule.link} * {town.cost(i, j)}",
        f"{rule.far_sign} {rule.far} * {far}. {rule.load_sign} {rule.load} * {load}.",
    ]


def _two_customers(rule: Rule, rng: Random, size: int) -> Given:
    given = scatter(rng, 2 + size // 3, 15)
    return given | dict(zip("ij", customers_of(rng, given, 2), strict=True))


def _pairs(rule: Rule, given: Given) -> list[tuple[int, int]]:
    town, savings = Town(given), given["savings"]
    pairs = [
        (i, j)
        for i in town.customers
        for j in town.near(i)[: rule.near]
        if savings[i][j] >= rule.least and town.load((i, j)) + rule.spare <= town.capacity
    ]

    def place(pair: tuple[int, int]) -> tuple[int, ...]:
        i, j = pair
        tie = _PAIR_TIES[rule.tie](town, i, j)
        return -savings[i][j], tie, TIES[rule.by_i] * i, TIES[rule.by_j] * j

    return sorted(pairs, key=place)


def _a_table(rule: Rule, rng: Random, size: int) -> Given:
    vertices, top = range(3 + size), pick(rng, (rule.least + 1, 8))
    savings = [[between(rng, rule.least - 2, top) for _ in vertices] for _ in vertices]
    return scatter(rng, 2 + size, between(rng, 12, 16), side=12) | {"savings": savings}


def _join(rule: Rule, given: Given) -> list[int] | None:
    town, one, two, i, j = Town(given), given["one"], given["two"], given["i"], given["j"]
    turns = one[-1] != i, two[0] != j
    if i not in (one[0], one[-1]) or j not in (two[0], two[-1]) or turns not in _TURNS[rule.turn]:
        return None
    route: list[int] = (one[::-1] if turns[0] else one) + (two[::-1] if turns[1] else two)
    if town.load(route) + rule.spare > town.capacity:
        return None
    if len(route) > rule.most or town.length([route]) > rule.longest:
        return None
    first, last = (RANKS[rule.rank](town, end) for end in (route[0], route[-1]))
    return route[::-1] if last < first else route


def _two_routes(rule: Rule, rng: Random, size: int) -> Given:
    """Most are near one of the limits, and within the others."""
    total = between(rng, 2, 5) if size < 4 else rule.most + between(rng, -1, 1)
    cut = between(rng, 1, total - 1)
    one, two = dealt(rng, (cut, total - cut))
    given = scatter(rng, total, 0, side=pick(rng, (6, 2 * rule.longest // (total + 1))))
    if not rng.below(4):  # so that the two ends tie
        for facts in (given["points"], given["demands"]):
            facts[two[-1]] = facts[one[0]]
    given["capacity"] = sum(given["demands"]) + rule.spare + pick(rng, (-1, 0, 0, 1, 5, 5))
    i, j = pick(rng, [*one, *[one[-1]] * 3, one[0]]), pick(rng, [*two, *[two[0]] * 3, two[-1]])
    return given | {"one": one, "two": two, "i": i, "j": j}


def _vehicles(rule: Rule, given: Given) -> list[list[int]]:
    town, vehicles = Town(given), list[list[int]]()
    for i in ranked(town, town.customers, rule.rank, rule.tie):
        able = [
            vehicle
            for vehicle in vehicles[-rule.recent :]
            if len(vehicle) < rule.most and town.load([*vehicle, i]) + rule.spare <= town.capacity
        ]
        if able:
            min(able, key=lambda vehicle: _VEHICLES[rule.prefer](town, vehicle, i)).append(i)
        else:
            vehicles.append([i])
    return vehicles


def _parcels(rule: Rule, rng: Random, size: int) -> Given:
    given = scatter(rng, 3 + 3 * size, between(rng, 13, 18))
    demands = [pick(rng, (1, 1, 1, 2, 2, 3, 5, 7, 8, 9, 10)) for _ in given["demands"][1:]]
    return given | {"demands": [0, *demands]}


FAMILY = Family(
    title="Savings, by your own rules",
    hours=3,
    introduction=f"""It follows notebook 2 of the course, and section 3.2 of the paper.

Clarke and Wright's savings has many relatives. They differ in what a join is worth, which pairs \
they try, and which joins they allow. Write the parts of one of them, and a packing that estimates \
how many routes are needed.

{SEARCH_TABLE}""",
    in_project=f"{STANDS} Its first solution then comes from your `saving`, `pairs` and `join`. "
    "Your limit on a route's cost suits small towns. In a larger one it leaves many short routes, "
    "which the search must mend.",
    imports=SEARCH_IMPORTS,
    tasks=[
        Task(
            signature="saving(search: Search, i: int, j: int) -> int",
            marks=25,
            text="""Return what it is worth to drive from customer i straight to customer j.

            - Take {out} times the cost from i to the depot, plus {back} times that from the \
depot to j, less {link} times that from i to j.
            - {far_sign} {far} times the {far_blend} their two costs from the depot.
            - {load_sign} {load} times the {load_blend} their two demands.""",
            choices={
                **dict.fromkeys(("out", "back", "link"), range(6, 15)),
                **dict.fromkeys(("far", "load"), range(2, 6)),
                **dict.fromkeys(("far_sign", "load_sign"), _SIGNS),
                **dict.fromkeys(("far_blend", "load_blend"), _BLENDS),
            },
            model=_saving,
            case=_two_customers,
            steps=_saving_steps,
        ),
        Task(
            signature="pairs(search: Search, savings: list[list[int]]) -> list[tuple[int, int]]",
            marks=25,
            text="""Return the pairs (i, j) to try, in order. The saving of a pair is given, as \
`savings[i][j]`. (i, j) and (j, i) are different pairs.

            - Pair each customer i with its nearest {near} other customers j.
            - Of those pairs, drop any whose saving is less than {least}, and any whose two \
demands would leave less than {spare} of the capacity free.
            - The largest saving comes first. Break ties by the {tie}, then by the {by_i} i, and \
then by the {by_j} j.""",
            choices={
                "near": range(2, 7),
                "least": range(-2, 5),
                "spare": range(1, 6),
                "tie": _PAIR_TIES,
                "by_i": TIES,
                "by_j": TIES,
            },
            model=_pairs,
            case=_a_table,
        ),
        Task(
            signature="join(search: Search, one: list[int], two: list[int], i: int, j: int)"
            " -> list[int] | None",
            marks=25,
            text="""Customer i is in the route `one`, and j is in `two`. Return the route that \
drives all of `one`, goes from i straight to j, and drives all of `two`. Return None if there is \
none that these rules allow.

            - Where i or j is at the wrong end of its route, you may turn round {turn}.
            - The new route must leave at least {spare} of the capacity free, have at most \
{most} customers, and cost at most {longest}, from the depot and back.
            - Finally, compare its first customer with its last. If the last has {rank}, and \
they do not tie, turn the whole route round.""",
            choices={
                "turn": _TURNS,
                "spare": range(1, 6),
                "most": range(4, 9),
                "longest": range(40, 90, 5),
                "rank": RANKS,
            },
            model=_join,
            case=_two_routes,
        ),
        Task(
            signature="vehicles(search: Search) -> list[list[int]]",
            marks=25,
            text="""Pack the customers into vehicles. Return the vehicles in the order of their \
opening, each with its customers in the order of their loading.

            - Of two customers, the one with {rank} goes first, or on a tie the {tie} number.
            - Look only at the {recent} vehicles that were opened last. One of them can take the \
customer if it would then have at most {most} customers, and at least {spare} of its capacity free.
            - Of those that can, choose the one that {prefer}. On a tie, choose the one opened \
first. If none can, open a new vehicle for the customer.""",
            choices={
                # With small demands first, only the last vehicle would ever have room.
                "rank": [rank for rank in RANKS if "smaller" not in rank],
                "tie": TIES,
                "recent": range(2, 6),
                "most": range(3, 8),
                "spare": range(1, 6),
                "prefer": _VEHICLES,
            },
            model=_vehicles,
            case=_parcels,
        ),
    ],
)
