"""Your own functions in place of FILO2's parts, checked at every call."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ..assembly.parts import Parts
from ..local_search.arcs import Arcs
from ..local_search.descent import PlainScan
from ..local_search.descriptors import Descriptors
from ..local_search.moves import Move, Rewrite
from ..local_search.operators import OPERATORS, Operator
from ..model.actions import REMOVE
from ..model.problem import DEPOT, Routes
from ..model.rules import PluginError as PluginError
from ..model.rules import name_of
from ..model.search import Search
from ..model.solution import Solution
from ..support.randomness import Random


@dataclass(frozen=True, kw_only=True)
class Plugins:
    """A plug-in takes all its randomness from the stream that it is given, and keeps no state."""

    construct: Callable[[Search], Routes] | None = None
    """(search) → feasible routes."""
    ruin: Callable[[Solution, int, int, Random], list[int]] | None = None
    """(solution, seed customer, ω, stream) → the customers to remove."""
    order: Callable[[Search, list[int], Random], list[int]] | None = None
    """(search, removed customers, stream) → the same customers, in the order to insert them."""
    accept: Callable[[float, float, Random], bool] | None = None
    """(Cost(S′) - Cost(S), temperature, stream) → whether S′ replaces S. A new best always does."""
    operators: Sequence[Callable[[Solution, int, int], Routes | None]] = ()
    """(solution, i, j) → routes to replace those of i and j, or None. j may be the depot."""

    def names(self) -> list[str]:
        given = [self.construct, self.ruin, self.order, self.accept, *self.operators]
        return [name_of(function) for function in given if function is not None]

    def parts(self) -> Parts:
        usual = Parts()
        return Parts(
            construct=_Checked(self.construct).construct if self.construct else usual.construct,
            ruin=_Checked(self.ruin).ruin if self.ruin else usual.ruin,
            order=_Checked(self.order).order if self.order else usual.order,
            accept=_Checked(self.accept).accept if self.accept else usual.accept,
            operators=(*OPERATORS, *[_ExtraOperator(function) for function in self.operators]),
            scan=_scan,
        )


class _Checked:
    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function

    def call(self, *arguments: object) -> Any:
        try:
            return self.function(*arguments)
        except Exception as error:
            error.add_note(f"raised in the plug-in {name_of(self.function)}")
            raise

    def fault(self, cause: str) -> PluginError:
        return PluginError(f"the plug-in {name_of(self.function)} {cause}")

    def customers(self, returned: Any) -> list[int]:
        try:
            return [customer.__index__() for customer in returned]
        except (TypeError, AttributeError):
            raise self.fault(f"must give a list of customers, not {returned!r:.60}") from None

    def routes(self, returned: Any, wanted: list[int]) -> Routes:
        if not isinstance(returned, list | tuple):
            raise self.fault(f"must give a list of routes, not {returned!r:.60}")
        routes = [route for route in map(self.customers, returned) if route]
        self.expect([customer for route in routes for customer in route], wanted)
        return routes

    def expect(self, got: list[int], wanted: list[int]) -> None:
        if lost := Counter(wanted) - Counter(got):
            raise self.fault(f"lost customer {min(lost)}")
        if extra := Counter(got) - Counter(wanted):
            vertex = min(extra)
            raise self.fault(f"{'repeated' if vertex in wanted else 'added'} vertex {vertex}")

    def construct(self, search: Search) -> Routes:
        routes = self.routes(self.call(search), search.customers)
        for route in routes:
            load = sum([search.demands[customer] for customer in route])
            if load > search.capacity:
                cause = f"put {load} on the route from customer {route[0]}"
                raise self.fault(f"{cause}, above the capacity {search.capacity}")
        return sorted(routes)

    def ruin(self, solution: Solution, seed: int, count: int, rng: Random) -> list[int]:
        """The function may remove its customers itself, as a walk must, or leave that to us."""
        chosen = self.customers(self.call(solution, seed, count, rng))
        if any(action.kind != REMOVE for action in solution.do_list):
            raise self.fault("inserted a customer, but a ruin may only remove")
        for customer in chosen:
            if solution.is_served(customer):
                solution.remove(customer)
        self.expect(chosen, [action.customer for action in solution.do_list])
        if not solution.can_record(len(chosen)):
            raise self.fault(f"removed {len(chosen)} customers, more than half of max_actions")
        return chosen

    def order(self, search: Search, customers: list[int], rng: Random) -> list[int]:
        ordered = self.customers(self.call(search, list(customers), rng))
        self.expect(ordered, customers)
        return ordered

    def accept(self, delta: float, temperature: float, rng: Random) -> bool:
        answer = self.call(delta, temperature, rng)
        if answer not in (True, False):
            raise self.fault(f"must give True or False, not {answer!r:.60}")
        return bool(answer)


class _ExtraOperator(Operator):
    def __init__(self, function: Callable[[Solution, int, int], Routes | None]) -> None:
        super().__init__(name_of(function))
        self.checked = _Checked(function)

    def move(self, solution: Solution, i: int, j: int) -> Move | None:
        done = len(solution.do_list)
        returned = self.checked.call(solution, i, j)
        if len(solution.do_list) != done:
            raise self.checked.fault("edited the solution, but must only return new routes")
        if returned is None:
            return None
        old = [solution.customers(solution.route_of[i])]
        if j != DEPOT and j not in old[0]:
            old.append(solution.customers(solution.route_of[j]))
        new = self.checked.routes(returned, [customer for route in old for customer in route])
        return Rewrite(solution.search.costs, old, new)


def _scan(solution: Solution, arcs: Arcs, operator: Operator) -> PlainScan:
    """Descriptors rely on how far a move reaches, which is unknown for an extra operator."""
    if isinstance(operator, _ExtraOperator):
        return PlainScan(solution, arcs, operator)
    return Descriptors(solution, arcs, operator)
