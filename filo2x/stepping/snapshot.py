"""Read a ``Step`` off the frames of the running reference.

This is the one file that knows the names of the reference's local variables.
"""

from dataclasses import dataclass, field
from types import FrameType
from typing import Any, TypeVar

from filo2x.stepping.edges import Edge, edge_difference
from filo2x.stepping.step import LAST_LINES, Location, Step
from filo2x_reference.model.search import Search
from filo2x_reference.model.solution import Solution
from filo2x_reference.model.trace import Event

T = TypeVar("T")
Names = dict[str, Any]
FrozenRoutes = tuple[tuple[int, ...], ...]


@dataclass
class Call:
    """A procedure under way. Several Python functions can share its listing."""

    algorithm: str
    frames: list[FrameType] = field(default_factory=list)
    line: int = 1
    iteration: int | None = None
    removed: tuple[int, ...] = ()

    def names(self) -> Names:
        return {name: value for frame in self.frames for name, value in frame.f_locals.items()}


def _pick(names: Names, *wanted: str) -> Names:
    found = {name: names[name] for name in wanted if name in names}
    return {name: tuple(v) if isinstance(v, list) else v for name, v in found.items()}


def _state(names: Names) -> Names:
    """The fields of Algorithm 3's state, which lines 2 to 4 are still filling in."""
    state = names["state"] if "state" in names else names["self"]
    # ω and γ are read from behind their properties, which would build them.
    return {name.lstrip("_"): v for name, v in vars(state).items() if v is not None}


def _variables(algorithm: str, names: Names) -> Names:
    if algorithm == "filo2":
        return _pick(names, "estimate")
    if algorithm == "savings":
        return _pick(names, "i", "j") | {"saving": -names["negated"]} if "negated" in names else {}
    if algorithm == "local_search":
        chosen = "number" in names
        return {"operator": names["parts"].operators[names["number"]].name} if chosen else {}
    if algorithm == "routemin":
        found = _pick(names, "estimate", "probability", "waiting", "left_out")
        found |= _pick(names, "customer", "position")
    else:
        found = _pick(names, "seed", "accepted")
        if "trial" in names:  # before that, ``area`` is the last iteration's
            found |= {"seed": names["area"].seed, "delta": names["trial"].delta}
        names = _state(names)
        found |= _pick(names, "omega")
        if "annealing" in names:
            found["temperature"] = names["annealing"].temperature
        if "gamma" in names:
            found["gamma"] = tuple(names["gamma"].arcs.gamma)
            found["reference_cost"] = names["cost"]
    if "best" in names:
        found["best_cost"] = names["best"].cost
        found["best_route_count"] = names["best"].solution.route_count
    return found


def _solution(call: Call, names: Names) -> Solution | list[list[int]]:
    algorithm = call.algorithm
    if algorithm == "savings":
        return sorted(names.get("starting_at", {}).values())
    holder = _state(names) if algorithm == "coreopt" else names
    returning = "best" in holder and call.line == LAST_LINES[algorithm]
    solution = holder["best"].solution if returning else holder.get("solution")
    return solution if isinstance(solution, Solution) else sorted(names.get("routes", []))


def _shared(new: T, old: T) -> T:
    """Most steps change little, so they share with the step before whatever is equal."""
    return old if isinstance(new, tuple) and new == old else new


class Camera:
    """Takes the steps of one run, in order."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.count = 0
        self.routes: FrozenRoutes = ()
        self.cost = 0
        self.unserved = tuple(search.customers)
        self.cache: tuple[int, ...] = ()
        self.variables: Names = {}

    def take(self, calls: list[Call], source: Location, event: Event | None) -> Step:
        variables: Names = {}
        iteration: int | None = None
        removed: tuple[int, ...] = ()
        for call in calls:
            names = call.names()
            variables |= _variables(call.algorithm, names)
            if call.iteration is not None:
                iteration = call.iteration
                if call.algorithm == "routemin" and "removed" in names:
                    call.removed = tuple(names["removed"])
                removed = call.removed
        self.variables = {k: _shared(v, self.variables.get(k)) for k, v in variables.items()}
        solution = _solution(calls[-1], names)
        if isinstance(solution, Solution):
            routes, cache = solution.routes(), tuple(solution.cache.customers())
        else:
            routes, cache = solution, ()
        self.cache = _shared(cache, self.cache)
        added, dropped = self._move_to(routes)
        self.count += 1
        return Step(
            index=self.count - 1,
            stack=tuple((call.algorithm, call.line) for call in calls),
            source=source,
            iteration=iteration,
            event=event,
            cost=self.cost,
            routes=self.routes,
            cache=self.cache,
            unserved=self.unserved,
            removed=removed,
            edges_added=added,
            edges_removed=dropped,
            variables=dict(self.variables),
        )

    def _move_to(self, routes: list[list[int]]) -> tuple[tuple[Edge, ...], tuple[Edge, ...]]:
        """Take up the new routes, and return the edges that enter and those that leave."""
        frozen = tuple(map(tuple, routes))
        if frozen == self.routes:
            return (), ()
        old = {route: route for route in self.routes}
        self.routes = tuple(old.get(route, route) for route in frozen)
        self.cost = self.search.costs.of_routes(routes)
        served = {customer for route in routes for customer in route}
        self.unserved = tuple(i for i in self.search.customers if i not in served)
        added, dropped = edge_difference(set(old) - set(frozen), set(frozen) - set(old))
        return tuple(added), tuple(dropped)
