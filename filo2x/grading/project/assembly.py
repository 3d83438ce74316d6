"""The reference's solver, with the student's code in the place of each part that they wrote."""

import functools
import math
import operator
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from filo2x.grading.project import own_rules
from filo2x.grading.project.written import PartError, Written
from filo2x.grading.rubric import shown
from filo2x_reference.assembly.bookkeeping import Area
from filo2x_reference.assembly.logbook import Logbook
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.coreopt import State
from filo2x_reference.labs.plugins import Plugins
from filo2x_reference.local_search.moves import Move
from filo2x_reference.local_search.operators import OPERATORS, Operator
from filo2x_reference.model.actions import INSERT_AFTER, INSERT_BEFORE, REMOVE, Action
from filo2x_reference.model.best import Best
from filo2x_reference.model.cache import Cache
from filo2x_reference.model.changes import Change, Verdict
from filo2x_reference.model.problem import DEPOT, Routes
from filo2x_reference.model.search import Search
from filo2x_reference.model.solution import Solution
from filo2x_reference.model.trace import Recreated, Ruined
from filo2x_reference.solver import Solver
from filo2x_reference.support.randomness import Random

Work = Mapping[str, Written]
_MOVES = {"exchange 1,0": "relocate", "exchange 1,1": "swap", "tails": "tails"}
_MOST_REFUSALS = 100
"""A discard is no iteration, so a run that discards everything would never end."""


class _OwnMove(Move):
    """The student prices the move and says whether it fits. The reference makes it."""

    def __init__(self, work: Written, move: Move, solution: Solution, i: int, j: int) -> None:
        super().__init__(work.run(int, work.run(f"{work.part}_delta", solution, i, j)))
        self._work, self._move, self._arc = work, move, (i, j)

    def fits(self, solution: Solution) -> bool:
        return bool(self._work.run(f"{self._work.part}_fits", solution, *self._arc))

    def moved(self, solution: Solution) -> list[int]:
        return self._move.moved(solution)

    def apply(self, solution: Solution) -> list[int]:
        return self._move.apply(solution)


class _OwnOperator(Operator):
    def __init__(self, usual: Operator, work: Written) -> None:
        super().__init__(usual.name)
        self._usual, self._work = usual, work

    def move(self, solution: Solution, i: int, j: int) -> Move | None:
        move = self._usual.move(solution, i, j)
        return move if move is None or j == DEPOT else _OwnMove(self._work, move, solution, i, j)


def parts_of(work: Work) -> Parts:
    """Savings and ruin go through the plug-ins' checks."""
    operators = (
        _OwnOperator(usual, work[name]) if (name := _MOVES.get(usual.name, "")) in work else usual
        for usual in OPERATORS
    )
    parts = Parts(operators=tuple(operators))
    if savings := work.get("savings"):
        construct = Plugins(construct=savings.run(getattr, savings.module, "construct")).parts()
        parts = replace(parts, construct=lambda search: savings.run(construct.construct, search))
    if ruin := work.get("ruin"):
        walk = Plugins(ruin=ruin.run(getattr, ruin.module, "ruin")).parts()
        parts = replace(parts, ruin=lambda *arguments: ruin.run(walk.ruin, *arguments))
    return _with_own_rules(parts, work)


def _with_own_rules(parts: Parts, work: Work) -> Parts:
    """A variant's moves come on top of the 22 operators. Its other parts replace FILO2's."""
    if joins := work.get("joins"):
        start = Plugins(construct=functools.partial(own_rules.joined_routes, joins)).parts()
        parts = replace(parts, construct=functools.partial(joins.run, start.construct))
    if moves := [own_rules.operator_of(work[name]) for name in own_rules.MOVES if name in work]:
        more = Plugins(operators=moves).parts()
        operators = (*parts.operators, *more.operators[len(OPERATORS) :])
        parts = replace(parts, operators=operators, scan=more.scan)
    if walk := work.get("walk"):
        ruin = Plugins(ruin=walk.run(getattr, walk.module, "walk")).parts().ruin
        parts = replace(parts, ruin=functools.partial(walk.run, ruin))
    if order := work.get("order"):
        ordered = Plugins(order=lambda search, removed, rng: order.run("order", search, removed))
        parts = replace(parts, order=functools.partial(order.run, ordered.parts().order))
    return parts


class _OwnCache(Cache):
    def __init__(self, work: Written, capacity: int, size: int) -> None:
        super().__init__(capacity)
        self._work, self._own, self._size = work, work.run("Cache", capacity), size

    def touch(self, vertices: list[int]) -> None:
        self._work.run(lambda: self._own.touch(vertices))

    def clear(self) -> None:
        self._work.run(lambda: self._own.clear())

    def customers(self) -> list[int]:
        customers: list[int] = self._work.run(lambda: [*map(operator.index, self._own.customers())])
        if not all(0 < i < self._size for i in customers):
            raise PartError("cache", f"it holds {shown(customers)}, which are not all customers")
        return customers


class _OwnSolution(Solution):
    def __init__(self, search: Search, routes: Routes, work: Work) -> None:
        super().__init__(search, routes)
        self._work = work.get("undo-list")
        self._undo = self._work.run("UndoList") if self._work else None
        if "cache" in work:
            self.cache = _OwnCache(work["cache"], self.cache.capacity, search.size)

    def _tell(self, method: str, *arguments: object) -> Any:
        return self._work and self._work.run(lambda: getattr(self._undo, method)(*arguments))

    def _require_possible(self, action: Action) -> None:
        """A wrong action would tie a route into a ring, and the search would never end."""
        kind, customer, anchor = action
        fits = self.is_served(customer) == (kind == REMOVE) and 0 < customer < self.search.size
        if not fits or (kind in (INSERT_BEFORE, INSERT_AFTER) and not self.is_served(anchor)):
            raise ValueError(f"the action '{Action(*action)}' cannot be applied")

    def apply(self, action: Action) -> None:
        self._require_possible(action)
        self._tell("note", self, action)
        super().apply(action)

    def commit(self) -> list[Action]:
        self._tell("commit")
        return super().commit()

    def undo(self) -> None:
        if self._work is None:
            return super().undo()
        for action in self._work.run(list, self._tell("take_back")):
            self._work.run(self._require_possible, action)
            self._perform(action)
        if len(self.route_of) != len(self.search.customers):
            raise PartError("undo-list", "its actions leave a customer unserved")
        super().commit()
        return None


class _OwnState(State):
    def __init__(self, search: Search, routes: Routes, parts: Parts, work: Work) -> None:
        super().__init__(search, routes, parts)
        self._work = work
        self.solution = _OwnSolution(search, routes, work)

    def shake(self, seed: int, rng: Random) -> None:
        if "recreate" not in self._work:
            return super().shake(seed, rng)
        removed = self.parts.ruin(self.solution, seed, self.ruin_size(seed), rng)
        self.search.trace(Ruined(tuple(removed)))
        order = self.parts.order(self.search, removed, rng)
        self._work["recreate"].run("recreate", self.solution, list(order))
        if left := [i for i in order if not self.solution.is_served(i)]:
            raise PartError("recreate", f"it leaves customer {left[0]} unserved")
        return self.search.trace(Recreated(tuple(order)))

    def adopt(self, routes: Routes, best_routes: Routes) -> None:
        """The student's S and S* are the solver's, right or wrong."""
        if (routes, best_routes) != (self.solution.routes(), self.best.solution.routes()):
            self.solution = _OwnSolution(self.search, routes, self._work)
            self.best = Best(Solution(self.search, best_routes))
            self.best.do_list = None
            self.cost, self.route_count = self.solution.cost, self.solution.route_count


class AssembledSolver(Solver):
    """The student's ``Replica`` gives the verdicts. The reference keeps ω, γ and the annealing."""

    def __init__(
        self,
        work: Work,
        search: Search,
        routes: Routes,
        parts: Parts,
        number: int = 0,
        budget: float = math.inf,
    ) -> None:
        if search.parameters.shakes != 1:
            raise ValueError("your own solver runs the paper's search")
        self._own_state = _OwnState(search, routes, parts, work)
        Logbook.__init__(self, self._own_state, number, budget)
        self._work, self._discard = work.get("synchronization"), work.get("discard")
        self._before, self._missed, self._refusals = routes, 0, 0
        if self._work:
            self._replica = self._work.run("Replica", search, [list(route) for route in routes])

    def infeasible_route(self) -> tuple[int, ...]:
        """A variant's ``discard`` has the last word on a change that overloads no route."""
        if (route := super().infeasible_route()) or self._discard is None:
            return route
        after = self.state.solution.routes()
        if not self._discard.run("discard", self.search, self._before, after, self._missed):
            self._refusals = 0
            return ()
        self._refusals += 1
        if self._refusals > _MOST_REFUSALS:
            cause = f"it discards {_MOST_REFUSALS} feasible changes in a row"
            raise PartError("discard", f"{cause}: if they are stale, use fewer solvers")
        return tuple(after[0])

    def process(self, change: Change) -> Verdict:
        if self._discard:
            self._before, self._missed = self.state.solution.routes(), self.processed - change.base
        if self._work is None:
            return super().process(change)
        if (ending := self.receive(change)) is not None:
            return self.note(change, ending)
        state, asked = self._own_state, list[int]()
        if (routes := state.solution.routes()) != self._work.run(self._routes, "routes"):
            self._work.run(setattr, self._replica, "routes", routes)  # as when the lab skips undo
        for action in change.actions:
            state.solution.apply(action)
        overloaded, true_delta = self.infeasible_route(), state.solution.cost - state.cost

        def accepts(delta: int) -> bool:
            if asked or delta != true_delta:
                cause = "a second time" if asked else f"with {delta}, where Δ is {true_delta}"
                raise PartError("synchronization", f"it calls accepts {cause}")
            asked.append(delta)
            area = Area(change.seed_customer, change.ruined, change.searched)
            return state.judge(area, self.time_used()) != Verdict.REJECTED

        verdict = self._work.run(lambda: Verdict(self._replica.process(change, accepts)))
        if not asked:
            state.solution.undo()
            if verdict != Verdict.DISCARDED:
                raise PartError("synchronization", f"it returns {verdict.name} without accepts")
            if not overloaded:
                cause = f"it discards ticket {change.ticket}, which overloads no route"
                raise PartError("synchronization", cause)
        state.adopt(*(self._work.run(self._routes, name) for name in ("routes", "best_routes")))
        return self.note(change, verdict, overloaded if verdict == Verdict.DISCARDED else ())

    def _routes(self, name: str) -> Routes:
        routes = sorted([*map(operator.index, route)] for route in getattr(self._replica, name))
        if sorted(i for route in routes for i in route) != self.search.customers:
            raise ValueError(f"{name} must hold each customer once, but is {shown(routes)}")
        return [route for route in routes if route]
