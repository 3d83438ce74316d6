"""Variants of the synchronisation stage: applying a stale change, discarding it, and judging it."""

import itertools

from filo2x.grading.variants.questions import Given
from filo2x.grading.variants.rules.messages import CONTESTED, RELAY, random_actions
from filo2x.grading.variants.rules.task import STANDS, Family, Rule, Task, between, pick
from filo2x.grading.variants.rules.town import (
    SEARCH_IMPORTS,
    SEARCH_TABLE,
    Town,
    dealt,
    route_with,
    solved,
)
from filo2x.verification import twins
from filo2x_reference.model.actions import INSERT_AFTER, OPEN_ROUTE, REMOVE, Action
from filo2x_reference.model.problem import Routes
from filo2x_reference.support.randomness import Random

_REFUGES = {
    "to the front of the shortest route": (min, False),
    "to the end of the shortest route": (min, True),
    "to the front of the longest route": (max, False),
    "to the end of the longest route": (max, True),
}
_PLACES = ("at the front of the list", "at the end of the list", "second in the list")
_REASONS = ("load", "stale", "fleet", "cost")
_YARDSTICKS = ("Cost(S)", "Cost(S\\*)", "the first cost")
_DRAWING = ("every change, a discard too", "every iteration", "every iteration with delta > 0")
_COOLING = ("every change, a discard too", "every iteration", "a rejection", "an acceptance")


def _apply(rule: Rule, given: Given) -> Routes:
    routes, pinned, inserted = [list(r) for r in given["routes"]], set[int](), list[int]()
    for kind, customer, anchor in given["actions"]:
        if customer in pinned:
            pinned.remove(customer)
        elif kind == REMOVE and len(route_with(routes, customer)) == rule.pinned:
            pinned.add(customer)
        elif kind == REMOVE:
            routes = [rest for route in routes if (rest := [i for i in route if i != customer])]
        else:
            if kind == OPEN_ROUTE:
                routes.insert((0, len(routes), 1)[_PLACES.index(rule.place)], [customer])
            elif len(route := route_with(routes, anchor)) >= rule.full:
                extreme, at_end = _REFUGES[rule.refuge]
                route = extreme(routes[:: 1 if rule.tie == "first" else -1], key=len)
                route.insert(len(route) * at_end, customer)
            else:
                after = (kind == INSERT_AFTER) != (anchor in inserted[-rule.recent :])
                route.insert(route.index(anchor) + after, customer)
            inserted.append(customer)
    return routes


def _a_change(rule: Rule, rng: Random, size: int) -> Given:
    routes = dealt(rng, [between(rng, 1, 4 + size // 2) for _ in range(2 + size // 2)])
    return {"routes": routes, "actions": random_actions(rng, sum(map(len, routes)), 1 + size * 2)}


def _discard(rule: Rule, given: Given) -> str | None:
    town, before, after = Town(given), given["before"], given["after"]
    holds = {
        "load": sum(max(town.load(route) - town.capacity, 0) for route in after) > rule.excess,
        "stale": given["missed"] > rule.missed,
        "fleet": len(after) - len(before) > rule.routes,
        "cost": 100 * town.length(after) > (100 + rule.percent) * town.length(before),
    }
    return next((reason for reason in rule.order.split(", ") if holds[reason]), None)


def _a_neighbor(rule: Rule, rng: Random, size: int) -> Given:
    given = solved(rng, 2 + size // 3, 6, spare=1)
    before, customers = given.pop("routes"), len(given["demands"]) - 1
    actions = random_actions(rng, customers, between(rng, 1, 3 + size), opening=pick(rng, (2, 12)))
    after = twins.applied(before, [Action(*action) for action in actions])
    return given | {"before": before, "after": after, "missed": rule.missed + between(rng, -3, 1)}


def _verdicts(rule: Rule, given: Given) -> list[str]:
    cost = best = given["cost"]
    draws, threshold, verdicts = iter(given["draws"]), rule.start, []
    for delta in given["deltas"]:
        counts = delta is not None
        drawing = (True, counts, counts and delta > 0)[_DRAWING.index(rule.drawing)]
        allowed = threshold + (next(draws) if drawing else 0) - (rule.compare == "less than")
        yardstick = (cost, best, given["cost"])[_YARDSTICKS.index(rule.yardstick)]
        accepted = counts and (cost + delta < best or cost + delta - yardstick <= allowed)
        cost += delta if accepted else 0
        verdict = "best" if cost < best else "accepted" if accepted else "rejected"
        verdicts.append(verdict if counts else "discarded")
        best = min(best, cost)
        if (True, counts, counts and not accepted, accepted)[_COOLING.index(rule.cooling)]:
            threshold = max(threshold - rule.fall, rule.floor)
    return verdicts


def _a_stream(rule: Rule, rng: Random, size: int) -> Given:
    deltas = [between(rng, -12, 20) if rng.below(5) else None for _ in range(2 + 4 * size)]
    return {"cost": 500, "deltas": deltas, "draws": [rng.below(6) for _ in deltas]}


FAMILY = Family(
    title="Synchronisation, by your own rules",
    hours=4,
    introduction=f"""It follows notebook 7 of the course, and section 4 of the paper.

Solvers stay in step without a lock because all treat the same changes, in the same order, by the \
same rules. Any rules will do, if every solver keeps them to the letter. These are yours.

An action is `(kind, customer, anchor)`. The kinds are `REMOVE`, `INSERT_BEFORE`, `INSERT_AFTER` \
and `OPEN_ROUTE`, which are 0 to 3. The first and the last have no anchor, and hold 0 there.

{SEARCH_TABLE}""",
    in_project=f"{STANDS} Every solver then puts each change to your `discard`. An overloaded "
    "route is still discarded, whatever your rule allows. Your other functions stay out of it.",
    imports="from filo2x_reference.model.actions import"
    f" INSERT_AFTER, INSERT_BEFORE, OPEN_ROUTE, REMOVE, Action\n{SEARCH_IMPORTS}",
    tasks=[
        RELAY,
        CONTESTED,
        Task(
            signature="apply(routes: list[list[int]], actions: list[Action]) -> list[list[int]]",
            marks=20,
            text="""Carry out the actions in turn, and return the list of routes, unsorted. Each \
removal is followed at once by an action that puts the same customer back.

            - A removal from a route of exactly {pinned} customers is skipped, and so is the \
action after it. Otherwise the customer leaves, and an empty route is dropped from the list.
            - A new route goes {place}.
            - If the anchor's route has {full} or more customers, the customer goes {refuge} \
instead, counted in customers, and on a tie the {tie} in the list.
            - Otherwise it goes beside its anchor. If the anchor is one of the last {recent} \
customers that were put back, it goes on the other side than the action says. Skipped actions do \
not count, and a customer that was put back twice counts twice.""",
            choices={
                "pinned": range(2, 7),
                "place": _PLACES,
                "full": range(3, 8),
                "refuge": _REFUGES,
                "tie": ("first", "last"),
                "recent": range(2, 6),
            },
            model=_apply,
            case=_a_change,
        ),
        Task(
            signature="discard(search: Search, before: list[list[int]], after: list[list[int]],"
            " missed: int) -> str | None",
            marks=20,
            text="""A change missed so many others, and leads from the routes `before` to the \
routes `after`. Return the reason to discard it, or None if none holds. If several hold, return \
the first in this order: {order}.

            - `"load"`: what the routes after it carry above the capacity adds up to more than \
{excess}.
            - `"stale"`: it missed more than {missed} changes.
            - `"fleet"`: the number of routes grows by more than {routes}.
            - `"cost"`: the cost grows by more than {percent}%.""",
            choices={
                "order": [", ".join(order) for order in itertools.permutations(_REASONS)],
                "excess": range(1, 6),
                "missed": range(3, 10),
                "routes": range(3),
                "percent": range(5, 30, 5),
            },
            model=_discard,
            case=_a_neighbor,
        ),
        Task(
            signature="verdicts(cost: int, deltas: list[int | None], draws: list[int])"
            " -> list[str]",
            marks=20,
            text="""S and S\\* start at `cost`, the *first cost*. Each delta is what the next \
change would add to Cost(S), giving S′. None stands for a discard, which is no iteration. Return a \
verdict for each: `"discarded"`, `"rejected"`, `"accepted"` or `"best"`.

            - The next number of `draws` is used up by {drawing}. With no draw, take 0.
            - If S′ is strictly cheaper than S\\*, it becomes S and S\\*, and is `"best"`. That \
is an acceptance too.
            - Otherwise it becomes S if Cost(S′) less {yardstick} is {compare} the threshold plus \
the draw.
            - The threshold starts at {start}. After {cooling}, it falls by {fall}, but never \
below {floor}.""",
            choices={
                "drawing": _DRAWING,
                "yardstick": _YARDSTICKS,
                "cooling": _COOLING,
                "compare": ("less than", "at most"),
                "start": range(9, 23, 2),
                "fall": (1, 2, 3),
                "floor": range(0, 8, 2),
            },
            model=_verdicts,
            case=_a_stream,
        ),
    ],
)
