"""A change: who made it, its actions, and what they do to a given solution."""

from collections.abc import Sequence

from filo2x.display.breaches import new_breaches
from filo2x.display.drawer.maps import RouteMap
from filo2x.display.drawer.svg import image
from filo2x.display.loads import amount, load_of
from filo2x.display.markup import Html, captioned, card, counted, facts, listed, number
from filo2x.errors import InputError
from filo2x.model.checking import check, in_brief
from filo2x.model.instance import Instance, loads_of
from filo2x.recording.verdicts import Follower
from filo2x_reference.labs.scheduler import Turn
from filo2x_reference.model.changes import Change, Verdict
from filo2x_reference.model.problem import Routes

MOST_LISTED = 30


def change_html(
    change: Change | Turn,
    instance: Instance | None = None,
    routes: Sequence[Sequence[int]] | None = None,
) -> Html:
    """Show a change, or a scheduler's turn with its verdict.

    Given the instance and a solution, it also shows the routes that the change would alter,
    before and after, with their loads. The solution need not be the one it was made on.
    """
    verdict = change.verdict if isinstance(change, Turn) else None
    shown = change.change if isinstance(change, Turn) else change
    if not isinstance(shown, Change):
        raise InputError(f"this needs a Change, or a Turn that has one, not {change!r:.80}")
    if (instance is None) != (routes is None):
        raise InputError("to draw a change, give both the instance and the routes")
    rows: list[tuple[str, object]] = [
        ("Made by", f"solver {shown.solver}, after {counted(shown.base, 'change')}"),
        ("Seed customer", shown.seed_customer),
        (counted(len(shown.actions), "action"), listed(shown.actions, MOST_LISTED, "; ") or "none"),
        ("Cache after recreate", listed(shown.ruined, MOST_LISTED)),
        ("Cache after local search", listed(shown.searched, MOST_LISTED)),
    ]
    if verdict is not None:
        rows.insert(0, ("Verdict", verdict.name.lower().replace("_", " ")))
    pictures: list[str] = []
    if instance is not None and routes is not None:
        before, after = _altered(shown, instance, routes)
        rows += _effect(instance, before, after)
        if before:
            pictures = [
                captioned(_map(instance, before, before), "Before"),
                captioned(_map(instance, after, before), "After: thick edges enter, dashed leave."),
            ]
    return card(f"Change with ticket {shown.ticket}", *pictures, facts(rows))


def applied(instance: Instance, routes: Routes, change: Change) -> Routes:
    """The routes after a change's actions, whether or not they overload one."""
    follower = Follower(instance, routes)
    follower.follow(change, Verdict.NEW_BEST)  # the one verdict whose routes it reports
    return follower.best_routes()


def _altered(
    change: Change, instance: Instance, routes: Sequence[Sequence[int]]
) -> tuple[Routes, Routes]:
    """The routes that the change alters, and those that take their place."""
    if faults := check(instance, routes):
        raise InputError(f"the routes are infeasible: {in_brief(faults)}")
    try:
        change.check(instance.customers + 1)
    except ValueError as error:
        raise InputError(f"the change does not fit this instance: {error}") from None
    start = [[int(customer) for customer in route] for route in routes if len(route)]
    old, new = set(map(tuple, start)), set(map(tuple, applied(instance, start, change)))
    return sorted(map(list, old - new)), sorted(map(list, new - old))


def _effect(instance: Instance, before: Routes, after: Routes) -> list[tuple[str, object]]:
    if not before:
        return [("Effect", "none: the routes stay as they are")]

    def loads(routes: Routes) -> str:
        sums, capacity = [load_of(instance, route) for route in routes], loads_of(instance).capacity
        words = [
            amount(instance, load) + (" (overloaded)" if load > capacity else "") for load in sums
        ]
        return f"{listed(words, MOST_LISTED, '; ')}, of {amount(instance, capacity)}"

    broken = new_breaches(instance, before, after).values()
    return [
        ("Cost", number(instance.cost(after) - instance.cost(before), sign=True)),
        ("Loads before", loads(before)),
        ("Loads after", loads(after)),
        *[("Infeasible", each.sentence) for each in broken if each.limit != "load"][:MOST_LISTED],
    ]


def _map(instance: Instance, routes: Routes, before: Routes) -> str:
    """Both maps hold the same vertices, so they get the same frame."""
    vertices = [0, *sorted(customer for route in routes for customer in route)]
    place = {vertex: index for index, vertex in enumerate(vertices)}
    shown, earlier = ([[place[i] for i in route] for route in each] for each in (routes, before))
    positions = instance.positions()[vertices]
    drawn = RouteMap(
        positions=positions,
        routes=shown,
        before=earlier,
        numbers=vertices,
        is_open=instance.open_routes,
    )
    return image(drawn.picture())
