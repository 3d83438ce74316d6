"""Variants of the shake: two ruins, the order, the position, and the rule that tunes ω."""

from collections.abc import Callable

from filo2x.grading.variants.questions import Given
from filo2x.grading.variants.rules.ruins import STRINGS, WALK
from filo2x.grading.variants.rules.task import STANDS, Family, Rule, Task, between, pick, some
from filo2x.grading.variants.rules.town import (
    RANKS,
    SOLUTION_IMPORTS,
    SOLUTION_TABLE,
    TIES,
    Town,
    customers_of,
    ranked,
    route_with,
    scatter,
    solved,
)
from filo2x_reference.support.randomness import Random

_DEALS = {
    "All the heavy ones come first, and then the light ones": (0, 1, False),
    "All the light ones come first, and then the heavy ones": (1, 0, False),
    "The two lists take turns, heavy first, and the longer one finishes alone": (0, 1, True),
    "The two lists take turns, light first, and the longer one finishes alone": (1, 0, True),
}
_TOLLS: dict[str, Callable[[Town, list[int]], int]] = {
    "the route's load": lambda town, route: town.load(route),
    "the capacity that the route has free": lambda town, route: town.capacity - town.load(route),
    "the number of the route's customers": lambda town, route: len(route),
}
_MIDDLES: dict[str, Callable[[int, int], int]] = {
    "goes one towards the seed's, and stays if it equals it": lambda own, seed: (
        (own < seed) - (own > seed)
    ),
    "goes one away from the seed's, and stays if it equals it": lambda own, seed: (
        (own > seed) - (own < seed)
    ),
    "grows by one if it is at most the seed's, and shrinks by one if not": lambda own, seed: (
        1 if own <= seed else -1
    ),
}


def _order(rule: Rule, given: Given) -> list[int]:
    town, customers = Town(given), given["customers"]
    heavy = [i for i in customers if town.demands[i] >= rule.heavy]
    groups = (
        ranked(town, heavy, rule.heavy_rank, rule.heavy_tie),
        ranked(town, set(customers) - set(heavy), rule.light_rank, rule.light_tie),
    )
    first, second, in_turn = _DEALS[rule.deal]
    places = {i: at for group in groups for at, i in enumerate(group)}
    return sorted(groups[first] + groups[second], key=lambda i: places[i] * in_turn)


def _removed(rule: Rule, rng: Random, size: int) -> Given:
    given = scatter(rng, 4 + size, 20, 9, pick(rng, (5, 20)))
    return given | {"customers": customers_of(rng, given, 3 + size)}


def _position(rule: Rule, given: Given) -> tuple[int, int, int] | None:
    town, customer, options = Town(given), given["customer"], []
    for route in (route_with(given["routes"], j) for j in town.near(customer)[: rule.near]):
        if town.load([*route, customer]) + rule.spare <= town.capacity:
            for at, (left, right) in enumerate(zip([0, *route], [*route, 0], strict=True)):
                longer = [*route[:at], customer, *route[at:]]
                price = rule.weight * (town.length([longer]) - town.length([route]))
                price += _TOLLS[rule.toll](town, route) + rule.depot * (0 in (left, right))
                options.append((price, left, right))
    side = 1 if rule.side == "left" else 2
    return min(options, key=lambda o: (o[0], TIES[rule.tie] * o[side], o[3 - side]), default=None)


def _one_out(rule: Rule, rng: Random, size: int) -> Given:
    given = solved(rng, 1 + size * 2 // 3, 3, spare=8)
    given["points"] = [[x // 2, y // 2] for x, y in given["points"]]
    given["points"].append([rng.below(10), rng.below(10)])
    given["demands"].append(between(rng, 1, min(5, given["capacity"])))
    return given | {"customer": len(given["demands"]) - 1}


def _adapt(rule: Rule, given: Given) -> list[int]:
    omega, seed = list(given["omega"]), given["omega"][given["seed"]]
    percent, mean = 100 * given["delta"], given["mean_arc"]
    for i in given["ruined"]:
        if abs(omega[i] - seed) <= rule.within:
            step = _MIDDLES[rule.middle](omega[i], seed)
            step = rule.grow if percent < rule.low * mean else step
            step = -rule.shrink if percent > rule.high * mean else step
            omega[i] = min(max(omega[i] + step, 1), rule.most)
    return omega


def _an_iteration(rule: Rule, rng: Random, size: int) -> Given:
    mean, customers = 20 * between(rng, 1, 5), range(1, 4 + size)
    delta = pick(rng, (rule.low, rule.high)) * mean // 100 + pick(rng, (-30, -1, 0, 1, 30))
    ruined = some(rng, customers, 2 + size)
    omega = [0, *(between(rng, 1, rule.most) for _ in customers)]
    seed = pick(rng, ruined)
    return {"omega": omega, "ruined": ruined, "seed": seed, "delta": delta, "mean_arc": mean}


FAMILY = Family(
    title="Ruin and recreate, by your own rules",
    hours=4,
    introduction=f"""It follows notebook 6 of the course, and section 3.3.2 of the paper.

A shake tears a small hole in the solution and mends it greedily. Every solver must be able to \
repeat it exactly, ties included. Write two ways to tear, the two halves of mending, and the rule \
that sizes the next hole.

{SOLUTION_TABLE}""",
    in_project=f"{STANDS} Each of its shakes then removes customers by your `walk`, and puts them "
    "back in your `order`.",
    imports=SOLUTION_IMPORTS.replace(
        "\n", "\nfrom filo2x_reference.support.randomness import Random\n", 1
    ),
    tasks=[
        WALK,
        STRINGS,
        Task(
            signature="order(search: Search, customers: list[int]) -> list[int]",
            marks=20,
            text="""Return the removed customers in the order to insert them. One is *heavy* if \
its demand is {heavy} or more, and *light* if not.

            - Of two heavy ones, that with {heavy_rank} goes first, or on a tie the {heavy_tie} \
number.
            - Of two light ones, that with {light_rank} goes first, or on a tie the {light_tie} \
number.
            - {deal}.""",
            choices={
                "heavy": range(3, 9),
                "deal": _DEALS,
                **dict.fromkeys(("heavy_rank", "light_rank"), RANKS),
                **dict.fromkeys(("heavy_tie", "light_tie"), TIES),
            },
            model=_order,
            case=_removed,
        ),
        Task(
            signature="best_position(solution: Solution, customer: int)"
            " -> tuple[int, int, int] | None",
            marks=20,
            text="""The customer is the only one that is unserved. Return `(price, left, right)` \
for the best gap between two vertices, or None if there is no gap. Leave the solution as it is.

            - Look at every gap in the routes of its nearest {near} other customers, if the route \
would have at least {spare} of its capacity free with the customer in it.
            - The price is {weight} times the extra cost, plus {toll} before the insertion, plus \
{depot} if the gap is beside the depot.
            - The lowest price wins. Break ties by the {tie} `{side}`, and then by the lower \
vertex on the other side.""",
            choices={
                "near": range(2, 6),
                "spare": range(1, 5),
                "weight": range(2, 8),
                "toll": _TOLLS,
                "depot": range(1, 9),
                "tie": TIES,
                "side": ("left", "right"),
            },
            model=_position,
            case=_one_out,
            solution="kept",
        ),
        Task(
            signature="adapt(omega: list[int], ruined: list[int], seed: int, delta: int,"
            " mean_arc: int) -> list[int]",
            marks=20,
            text="""`omega[i]` is the size of a ruin that starts at customer i. An iteration \
from `seed` changed the cost by `delta`. Return the new list. Only customers in `ruined` change, \
and only those whose ω differs from the seed's by at most {within}. The seed's ω always means its \
value before the call.

            - If `delta` is less than {low}% of `mean_arc`, ω grows by {grow}.
            - If it is more than {high}% of `mean_arc`, ω shrinks by {shrink}.
            - Otherwise ω {middle}.
            - A result below 1 becomes 1, and one above {most} becomes {most}.""",
            choices={
                "within": range(2, 5),
                "low": range(20, 50, 5),
                "high": range(70, 100, 5),
                "grow": (2, 3, 4),
                "shrink": (2, 3, 4),
                "middle": _MIDDLES,
                "most": range(8, 13),
            },
            model=_adapt,
            case=_an_iteration,
        ),
    ],
)
