"""Steps of the reference as the stepper's trace: what to draw, and what to say about it."""

import functools
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from filo2x.display.loads import amount, load_of
from filo2x.display.markup import counted, listed, number
from filo2x.display.source import Token, tokenized
from filo2x.model.instance import loads_of
from filo2x.stepping import LISTINGS, Step
from filo2x.stepping.stepper import UNITS
from filo2x.widgets.assets import TRACE_VERSION, Data, differences
from filo2x.widgets.scene import Scene, map_data, titled
from filo2x.widgets.stepping import rule_lines
from filo2x_reference.extended.events import Attempted, MoveScored
from filo2x_reference.model import trace as events

MOST_LISTED = 10


def stepper_trace(
    scene: Scene,
    steps: list[Step],
    reached: int,
    roles: tuple[str, ...] = (),
    failure: Exception | None = None,
) -> Data:
    """``steps`` follow one another. ``reached`` is the furthest index known to exist.

    ``roles`` are the user's own rules, and ``failure`` is what one raises after the last step.
    """
    frames = [frame(scene, step) for step in steps]
    if failure is not None:
        frames[-1] |= {"last": True, "failure": rule_lines.failure(steps[-1], failure)}
    files = {shown["file"]: step.source for shown, step in zip(frames, steps, strict=True)}
    return {
        "player": "stepper",
        "version": TRACE_VERSION,
        "title": titled("Stepper", scene.instance),
        "notice": scene.notice,
        "map": map_data(scene.instance),
        "listings": {
            key: {"title": listing.title, "lines": [asdict(line) for line in listing.lines]}
            for key, listing in LISTINGS.items()
        },
        "sources": {name: _source(files[name].lines) for name in sorted(files)},
        "roles": roles,
        "first": steps[0].index,
        "reached": reached,
        "frames": differences(frames),
    }


@functools.lru_cache(50)
def _source(lines: tuple[str, ...]) -> list[list[Token]]:
    return tokenized("".join(lines)) if lines else []


def frame(scene: Scene, step: Step) -> Data:
    values = _current(step)
    focus = {name: values.get(name) for name in ("i", "j", "seed")}
    if isinstance(step.event, events.MoveApplied):
        focus |= {"i": step.event.i, "j": step.event.j}
    is_chain = isinstance(step.event, events.ChainExtended | events.ChainApplied)
    shown = {
        "stack": step.stack,
        "rule": None,
        "file": Path(step.source.path).name,
        "row": step.source.line,
        "event": _narration(scene, step.event),
        "stops": [unit for unit in ("move", "iteration", "rule") if UNITS[unit](step, step)],
        "last": step.is_last,
        "routes": step.routes,
        "cache": step.cache,
        "removed": step.removed,
        "tags": {name: vertex for name, vertex in focus.items() if vertex is not None},
        "arrows": getattr(step.event, "relocations") if is_chain else (),  # noqa: B009
        "gamma": values.get("gamma"),
        "omega": values.get("omega"),
        "variables": _variables(scene, step),
    }
    return shown if step.rule is None else shown | rule_lines.frame(scene, step, step.rule)


def _current(step: Step) -> dict[str, Any]:
    """Python keeps a loop's variables after their turn, where the pseudocode does not."""
    values = dict(step.variables)
    if step.algorithm == "routemin" and 9 <= step.line <= 16:
        values["i"] = values["customer"]
    if step.algorithm != "routemin" or not 10 <= step.line <= 16:
        values.pop("position", None)
    if step.stack[-1] in (("savings", 4), ("savings", 10)):
        return {}
    if step.stack[-1] in (("local_search", 2), ("local_search", 5)):
        values.pop("operator", None)
    return values


def _customers(customers: tuple[int, ...]) -> str:
    return listed(customers, MOST_LISTED) or "empty"


def _span(values: tuple[float, ...]) -> str:
    low, high = min(values[1:], default=0), max(values[1:], default=0)
    return f"{low:g} for all" if low == high else f"{low:g} to {high:g}"


def _variables(scene: Scene, step: Step) -> list[tuple[str, str]]:
    def position(place: tuple[int, int, int] | None) -> str:
        if place is None:
            return "none"
        return f"between {place[1]} and {place[2]}, {scene.cost(place[0], True)}"

    shown: dict[str, tuple[str, Callable[[Any], str]]] = {
        "reference_cost": ("cost of S", scene.cost),
        "best_cost": ("cost of S*", scene.cost),
        "estimate": ("k", str),
        "saving": ("saving", scene.cost),
        "probability": ("P", "{:.3f}".format),
        "position": ("p", position),
        "temperature": ("T", lambda value: number(float(f"{scene.unscaled(value):.4g}"))),
        "delta": ("S′ − S", lambda value: scene.cost(int(value), True)),
        "accepted": ("accepted", lambda value: "yes" if value else "no"),
        "omega": ("ω", _span),
        "gamma": ("γ", _span),
        "operator": ("operator", str),
        "waiting": ("L", _customers),
        "left_out": ("L̄", _customers),
    }
    values = _current(step)
    on_trial = any(algorithm == "coreopt" and 6 <= line <= 16 for algorithm, line in step.stack)
    rows = [] if step.iteration is None else [("iteration", str(step.iteration))]
    rows.append(("cost of S′" if on_trial else "cost", scene.cost(step.cost)))
    rows.append(("routes", str(len(step.routes))))
    rows += [(name, str(values[name])) for name in ("i", "j", "seed") if name in values]
    rows += [(name, show(values[key])) for key, (name, show) in shown.items() if key in values]
    if step.algorithm == "savings" and "i" in values:
        rows += _routes_to_join(scene, step, values["i"], values["j"])
    if step.algorithm not in ("filo2", "savings"):
        rows.append(("cache", _customers(step.cache)))
    return rows


def _routes_to_join(scene: Scene, step: Step, i: int, j: int) -> list[tuple[str, str]]:
    """What lines 5 and 6 of savings ask about: the two routes' ends, and their loads."""
    instance = scene.instance

    def described(customer: int) -> str:
        route = next(route for route in step.routes if customer in route)
        stops = route if len(route) <= MOST_LISTED else (*route[:3], "…", *route[-3:])
        return f"{' → '.join(map(str, stops))}, load {amount(instance, load_of(instance, route))}"

    capacity = amount(instance, loads_of(instance).capacity)
    return [("capacity", capacity), ("i's route", described(i)), ("j's route", described(j))]


def relocations(pairs: tuple[tuple[int, int], ...]) -> str:
    return ", then ".join(f"{i} before {j or 'the depot'}" for i, j in pairs)


def _narration(scene: Scene, event: events.Event | None) -> str | None:
    match event:
        case None:
            return None
        case events.RoutesJoined(last, first, saving):
            return f"Joined: driving from {last} straight to {first} saves {scene.cost(saving)}."
        case events.Ruined(removed):
            return f"Ruined: {counted(len(removed), 'customer')} out: {_customers(removed)}."
        case events.Recreated(order):
            return f"Recreated: back at their cheapest places, in the order {_customers(order)}."
        case events.MoveApplied(operator, i, j, delta):
            return f"Moved: {operator} on the arc ({i}, {j}) saves {scene.cost(-delta)}."
        case events.ChainExtended(pairs, delta, excess):
            over = f"overloads a route by {amount(scene.instance, excess)}"
            outcome = over if excess > 0 else "fits"
            return f"Trying {relocations(pairs)}: it saves {scene.cost(-delta)}, and {outcome}."
        case events.ChainApplied(pairs, delta):
            return f"Ejection chain: {relocations(pairs)}. It saves {scene.cost(-delta)}."
        case events.RoutesRebuilt(_, cost, routes, unserved):
            left = f"{counted(len(unserved), 'customer')} left out"
            return f"Rebuilt: {counted(routes, 'route')} that cost {scene.cost(cost)}, with {left}."
        case events.GammaWidened(customer, gamma):
            return f"Customer {customer} has failed often enough: its γ is now {gamma:g}."
        case MoveScored(score=score):
            return f"Moved: the cost and the penalty together fall by {scene.cost(round(-score))}."
        case Attempted(is_kept):
            return "This attempt is kept." if is_kept else "This attempt is undone."
    return str(event)
