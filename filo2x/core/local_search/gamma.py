"""Sparsification factors, with the number of active neighbours kept beside each."""

from filo2x.core.local_search.arcs import Arcs
from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.structs import I16, I32, Buffer, Struct
from filo2x.core.model.solution import Solution
from filo2x.core.support.customer_set import CustomerSet, add
from filo2x_reference.model.parameters import Parameters


class Gamma(Struct):
    values: Buffer[float]
    active: Buffer[I16]
    failures: Buffer[int]
    widest: int
    """No vertex has had more active neighbours than this."""
    granular: int
    available: int
    base: float
    delta: float
    growth: float
    cached_total: int
    edited: CustomerSet

    def __init__(self, arcs: Arcs, solution: Solution, parameters: Parameters, base: float) -> None:
        self.edited, size = solution.edited, solution.graph.size
        self.granular, self.available = parameters.granular_neighbors, arcs.granular
        self.base, self.delta, self.growth = base, parameters.gamma_delta, parameters.gamma_lambda
        self.allocate(values=size, active=size, failures=size)
        self.widest = min(parameters.active_count(base), self.available)
        self.values.array[:], self.active.array[:] = base, self.widest


@inline
def _set(gamma: Gamma, customer: int, value: float) -> None:
    active = min(int(value * gamma.granular + 0.5), gamma.available)
    if active != gamma.active[customer]:
        add(gamma.edited, customer)
    gamma.values[customer], gamma.active[customer], gamma.failures[customer] = value, active, 0
    gamma.widest = max(gamma.widest, active)


@kernel
def reset(gamma: Gamma, customers: Buffer[I32], start: int, end: int) -> None:
    gamma.cached_total += end - start
    for n in range(start, end):
        _set(gamma, customers[n], gamma.base)


@kernel
def widen(
    gamma: Gamma, customers: Buffer[I32], start: int, end: int, done: int, planned: float
) -> None:
    gamma.cached_total += end - start
    patience = gamma.delta * planned * (gamma.cached_total / done) / len(gamma.values)
    for n in range(start, end):
        customer = customers[n]
        gamma.failures[customer] += 1
        if gamma.failures[customer] >= patience:
            _set(gamma, customer, min(gamma.values[customer] * gamma.growth, 1.0))
