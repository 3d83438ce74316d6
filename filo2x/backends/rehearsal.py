"""A compiled rule beside the same rule in Python, on the reference's view of the same solution.

Before a run, that shows whether the two agree. After a failure, it finds the line and the cause,
which compiled code does not know.
"""

import contextlib
import ctypes
import math
import threading
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from filo2x.core.assembly.search import Search as CoreSearch
from filo2x.core.machine.structs import Buffer
from filo2x.core.model.neighbors import Neighbors
from filo2x.core.model.solution import Solution as CoreSolution
from filo2x.core.model.tours import load_routes
from filo2x.core.shaking import rule_calls
from filo2x.core.shaking.view import View as CoreView
from filo2x.core.support.randomness import Random as CoreRandom
from filo2x_reference.model.problem import DEPOT, Routes
from filo2x_reference.model.rules import PluginError, Rule, RuleSet
from filo2x_reference.model.search import Search
from filo2x_reference.model.solution import Route, Solution
from filo2x_reference.shaking.rule_calls import failure, key_by, ruin_by, tolerance_by
from filo2x_reference.shaking.view import View
from filo2x_reference.support.control import Control, StoppedError
from filo2x_reference.support.randomness import GENERATION, Random

_ITERATIONS = 40
_SECONDS = 0.3
"""A rule that is slow in Python, or never ends, is checked for no longer than this."""
_SECONDS_TO_EXPLAIN = 10.0
_LARGEST_RUIN = 16
_CAUSES = (
    "A rule must keep nothing between calls, depend on no set's order, and take all random numbers "
    "from the view. In compiled code, whole numbers overflow above 2**63, and 2 ** -1 is 0."
)
_WITH_VIEW = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_void_p, ctypes.c_int64, ctypes.c_int64)
_WITH_FLOATS = ctypes.CFUNCTYPE(*[ctypes.c_double] * 5)


class _Rows(dict[int, list[int]]):
    """Neighbour lists and routes are translated when a rule asks, since there can be a million."""

    def __init__(self, neighbors: Neighbors) -> None:
        self._neighbors = neighbors

    def __missing__(self, vertex: int) -> list[int]:
        return self.setdefault(vertex, self._neighbors.of(vertex))


class _RouteOf(dict[int, Route]):
    def __init__(self, solution: Solution) -> None:
        self._solution = solution

    def __missing__(self, customer: int) -> Route:
        solution, route = self._solution, Route()
        while solution.before[customer] != DEPOT:
            customer = solution.before[customer]
        members = solution.string(customer, DEPOT)
        route.first, route.last = members[0], members[-1]
        route.load = sum(solution.search.demands[member] for member in members)
        self.update(dict.fromkeys(members, route))
        return route


def _translated(core: CoreSearch, nodes: NDArray[Any]) -> Solution:
    """The reference's solution with these links, and with a control of its own."""
    rows: Any = _Rows(core.neighbors)
    solution = Solution(Search(core.problem, core.parameters, lists=lambda *_: rows), [])
    label, by_label = core.graph.label.array, core.graph.vertex.array
    solution.before = label[nodes["before"][by_label]].tolist()
    solution.after = label[nodes["after"][by_label]].tolist()
    solution.route_of = _RouteOf(solution)
    solution.route_count = int((nodes["before"][1:] == DEPOT).sum())
    return solution


@contextlib.contextmanager
def _for_at_most(seconds: float, control: Control) -> Iterator[None]:
    timer = threading.Timer(seconds, control.stop)
    timer.start()
    try:
        with contextlib.suppress(StoppedError):
            yield
    finally:
        timer.cancel()


class _Rehearsal:
    def __init__(self, search: CoreSearch, routes: Routes) -> None:
        compiled = CoreSolution(search.graph, search.parameters.max_actions)
        load_routes(compiled, routes)
        self.solution, self.cost = _translated(search, compiled.nodes.array), compiled.cost
        self.control = self.solution.search.control
        stop: Buffer[int] = Buffer(np.frombuffer(self.control.stop_flag, np.int64))
        self._view = CoreView(compiled, search.neighbors, CoreRandom(), stop)
        self._graph, self._addresses = search.graph, search.rules

    def ruin(self, rule: Rule, seed: int, count: int, rng: Random) -> list[int]:
        """Python goes first, since it is safe to make any mistake there."""
        stream = rng.copy()
        chosen = ruin_by(rule, self.solution, seed, count, rng)
        answer, state = self._call("ruin", [], seed, count, stream)
        members = self._view.chosen.members.array[: self._view.chosen.count]
        compiled = "an error" if math.isnan(answer) else self._graph.label.array[members].tolist()
        if (chosen, rng.state) != (compiled, state):
            raise _difference("ruin", rule, f"seed {seed} and count {count}", chosen, compiled)
        return chosen

    def order(self, rule: Rule, chosen: list[int], customer: int, rng: Random) -> None:
        stream = rng.copy()
        key = key_by(rule, View(self.solution, rng, dict.fromkeys(chosen), False), customer)
        compiled, state = self._call("order", chosen, customer, 0, stream)
        if not math.isclose(key, compiled) or rng.state != state:
            raise _difference("order", rule, f"customer {customer}", key, compiled)

    def tolerance(self, rule: Rule, cost: int, best: int, progress: float, usual: float) -> None:
        answer = tolerance_by(rule, cost, best, progress, usual)
        compiled = _WITH_FLOATS(self._addresses["tolerance"])(cost, best, progress, usual)
        if not math.isclose(answer, compiled, abs_tol=1e-6):
            given = f"cost {cost}, best {best}, progress {progress:g} and usual {usual:g}"
            raise _difference("tolerance", rule, given, answer, compiled)

    def _call(
        self, role: str, chosen: list[int], first: int, second: int, rng: Random
    ) -> tuple[float, int]:
        """The compiled rule's answer, and the state in which it leaves the stream."""
        view, vertices = self._view, self._graph.vertex.array[chosen]
        view.chosen.has.array[view.chosen.members.array[: view.chosen.count]] = False
        view.chosen.has.array[vertices] = True
        view.chosen.count, view.may_remove = len(chosen), role == "ruin"
        view.chosen.members.array[: len(chosen)] = vertices
        view.rng.state = rng.state - (rng.state >> 63 << 64)
        answer = _WITH_VIEW(self._addresses[role])(vars(view)["memory"].ctypes.data, first, second)
        self.control.raise_if_stopped()
        return answer, view.rng.state % 2**64


def _difference(role: str, rule: Rule, given: str, python: object, compiled: object) -> PluginError:
    shown = "an error" if compiled != compiled else compiled
    what = "other random numbers" if python == compiled else f"{python!s:.80} and {shown!s:.80}"
    cause = f"differs between Python and compiled code: for {given}, they give {what}"
    return PluginError(f"{failure(role, rule, cause)}\n{_CAUSES}")


def rehearse(rules: RuleSet, search: CoreSearch, routes: Routes) -> None:
    """Make the rules' calls of some iterations on these routes, both ways, and compare."""
    if not routes:
        return
    both, size = _Rehearsal(search, routes), search.graph.size
    mean_arc = both.cost / (size - 1 + len(routes))
    with _for_at_most(_SECONDS, both.control):
        for ticket in range(_ITERATIONS):
            rng = Random(search.parameters.seed, GENERATION, ticket)
            if rules.tolerance is not None:
                cost = both.cost + int(mean_arc * rng.below(4))
                progress = ticket / _ITERATIONS
                both.tolerance(rules.tolerance, cost, both.cost, progress, mean_arc * rng.uniform())
            seed, count = 1 + rng.below(size - 1), 2 + rng.below(_LARGEST_RUIN - 1)
            count = min(count, size - 1, search.parameters.max_actions // 2)
            if rules.ruin is not None:
                chosen = both.ruin(rules.ruin, seed, count, rng)
            else:
                near = [j for j in both.solution.search.neighbors[seed] if j != DEPOT]
                chosen = [seed, *near[: count - 1]]
            if rules.order is not None:
                for customer in chosen:
                    both.order(rules.order, chosen, customer, rng)


def explain(rules: RuleSet, search: CoreSearch, call: rule_calls.FailedCall) -> PluginError:
    """Repeat in Python a call that has failed in compiled code."""
    role = rule_calls.ROLES[call.rule]
    rule, rng = rules.given()[role], Random(0)
    first, second, progress, usual = call.arguments.array.tolist()
    rng.state = call.stream % 2**64
    try:
        if role == "tolerance":
            tolerance_by(rule, int(first), int(second), progress, usual)
        else:
            solution = _translated(search, call.nodes.array)
            chosen = search.graph.label.array[call.chosen.array[: call.chosen_count]].tolist()
            with _for_at_most(_SECONDS_TO_EXPLAIN, solution.search.control):
                if role == "ruin":
                    ruin_by(rule, solution, int(first), int(second), rng)
                else:
                    key_by(rule, View(solution, rng, dict.fromkeys(chosen), False), int(first))
    except PluginError as error:
        return error
    cause = "failed in compiled code, but not when that call was repeated in Python"
    return PluginError(f"{failure(role, rule, cause)}\n{_CAUSES}")
