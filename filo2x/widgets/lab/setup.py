"""All that a lab starts from, and the town that it shows when it is given no instance."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from filo2x.display.markup import counted
from filo2x.errors import InputError
from filo2x.formats.reading import Source
from filo2x.model.fitting import beyond_plain
from filo2x.model.instance import Instance
from filo2x.widgets.assets import Data
from filo2x.widgets.scene import GivenRoutes, Scene, map_data, titled
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.construction.savings import savings
from filo2x_reference.local_search.operators import OPERATORS
from filo2x_reference.model.problem import Routes
from filo2x_reference.model.search import Search
from filo2x_reference.model.solution import Solution
from filo2x_reference.solver import Solver
from filo2x_reference.support.randomness import Random

SolverFactory = Callable[[Search, Routes, Parts, int], Solver]

RULES = {
    "order": ("one order", "A solver may take any change in its queue: press its number."),
    "stream": ("shared stream", "Each solver draws its own random numbers for annealing."),
    "undo": ("undo own change", "A solver keeps the change that it has just generated."),
    "check": ("feasibility check", "A solver trusts its own change, and checks only the others'."),
}
"""The rules of the schema that can be switched off: each one's label, and what happens then."""

# The puzzles' seeds are chosen for these places and routes.
_X = (70, 58, 66, 86, 112, 132, 104, 136, 120, 104, 78, 60, 32, 8, 36, 4, 26)
_Y = (50, 72, 96, 80, 94, 76, 58, 44, 10, 36, 4, 26, 6, 24, 44, 60, 88)
TOWN_ROUTES = ((1, 2, 4, 3), (6, 5, 7, 8), (9, 10, 12, 11), (14, 13, 15, 16))
TOWN_SEED = 10
TOWN_MOVED = 2


def town() -> Instance:
    """Each customer orders one crate, so a route's load can be counted on the map."""
    points = list(zip(_X, _Y, strict=True))
    demands = [0] + [1] * (len(points) - 1)
    return Instance(coordinates=points, demands=demands, capacity=5, rounding="round", name="town")


@dataclass(frozen=True)
class Setup:
    scene: Scene
    search: Search
    routes: Routes
    solvers: int
    lag: int | None
    parts: Parts
    solver: SolverFactory
    most_moved: int | None
    without: frozenset[str]
    """The rules that are off."""
    most_changes: int | None = None
    status: Callable[[Any], tuple[str, str]] | None = None
    """In a puzzle, it is given the ``WatchedScheduler`` after each turn."""

    def setting(self) -> Data:
        """The part of the trace that no turn alters."""
        notice = self.scene.notice
        if self.most_moved is not None:
            notice += f" A change moves at most {counted(self.most_moved, 'customer')} here."
        if roles := ", ".join(self.parts.rules.given()):
            notice += f" The solvers use your own rules: {roles}."
        return {
            "title": titled("Parallel lab", self.scene.instance),
            "notice": notice.strip(),
            "map": map_data(self.scene.instance),
        }


def set_up(
    instance: Instance | Source | None,
    solvers: int,
    parameters: dict[str, Any],
    *,
    routes: GivenRoutes = None,
    lag: int | None = None,
    most_customers: int = 200,
    most_moved: int | None = None,
    without: frozenset[str] = frozenset(),
    parts: Parts | None = None,
    solver: SolverFactory = Solver,
) -> Setup:
    defaults = {"iterations": 1000}
    is_town, parts = instance is None, parts or Parts()
    if instance is None:
        instance = town()
        if most_moved is None and not parts.rules.given():  # the limit would hide what rules do
            most_moved = TOWN_MOVED
        defaults["seed"] = TOWN_SEED
        if routes is None and parts.construct is savings:
            routes = TOWN_ROUTES
    scene = Scene(instance, routes, most_customers)
    if most_moved is not None:
        if traits := beyond_plain(scene.instance):
            raise InputError(f"most_moved needs the plain problem, and this has {traits[0]}")
        # Ruin a few and recreate. The operators would carry the change further, and take long.
        ruined = most_moved + 1
        defaults |= {"omega_base": ruined, "max_actions": 2 * ruined, "chain_nodes": 1}
        if not parts.rules.given():
            defaults["shakes"] = 1
        elif parameters.get("search") == "extended":
            raise InputError('with rules, most_moved needs search="paper"')
        if parts.operators is OPERATORS:
            parts = replace(parts, operators=())
        parts = replace(parts, ruin=partial(_ruin_up_to, parts))
    if is_town:
        scene.notice += "Each customer orders one crate, and 4/5 is a route's load."
    search = scene.search(defaults | parameters)
    start = scene.routes or parts.construct(search)
    return Setup(scene, search, start, solvers, lag, parts, solver, most_moved, without)


def _ruin_up_to(parts: Parts, solution: Solution, seed: int, count: int, rng: Random) -> list[int]:
    """Ruins of every size up to ω give changes of more kinds."""
    return parts.ruin(solution, seed, 1 + rng.below(count), rng)


def rules_named(names: str | Iterable[str]) -> frozenset[str]:
    listed = list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]
    for name in listed:
        if not isinstance(name, str) or name not in RULES:
            raise InputError(f"there is no rule {name!r}: the rules are {', '.join(RULES)}")
    return frozenset(listed)
