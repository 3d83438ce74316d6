"""Calling a user's compiled rules through their addresses, so that the core stays as it is cached.

A rule that fails answers NaN. The solver then keeps all that the call could see, stops the run,
and finishes its iteration with a harmless answer. Later the reference repeats that one call, to
find the line and the cause.
"""

import math

from filo2x.core.machine.atomics import acquire, release
from filo2x.core.machine.jit import inline, intrinsic, kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.changes import copy_words
from filo2x.core.model.solution import Node
from filo2x.core.shaking.view import View
from filo2x.core.support.sorting import Keyed, put, sort

RUIN, ORDER, TOLERANCE = 1, 2, 3
ROLES = {RUIN: "ruin", ORDER: "order", TOLERANCE: "tolerance"}


class FailedCall(Struct):
    rule: int
    """0 while no call has failed."""
    arguments: Buffer[float]
    stream: int
    nodes: Buffer[Node]
    chosen: Buffer[I32]
    chosen_count: int


class RuleCalls(Struct):
    user_view: View
    """numba keeps the attribute ``view`` for numpy."""
    ruin: int
    order: int
    tolerance: int
    """With the two before it, the address of a rule, or 0 if the built-in one runs."""
    failed: FailedCall

    def __init__(self, view: View, addresses: dict[str, int]) -> None:
        self.user_view, self.failed = view, FailedCall()
        for role, address in addresses.items():
            setattr(self, role, address)
        if addresses:
            size = view.solution.graph.size
            self.failed.reserve(arguments=4, nodes=size, chosen=size)


@intrinsic("pointers.call_for_float")
def _call_with_view(address: int, view: View, first: int, second: int) -> float:
    raise NotImplementedError


@intrinsic("pointers.call_for_float")
def _call_with_floats(address: int, a: float, b: float, c: float, d: float) -> float:
    raise NotImplementedError


@kernel
def _call(calls: RuleCalls, rule: int, first: int, second: int) -> float:
    view, failed = calls.user_view, calls.failed
    stream, view.may_remove = view.rng.state, rule == RUIN
    answer = _call_with_view(calls.ruin if rule == RUIN else calls.order, view, first, second)
    if not math.isnan(answer):
        return answer
    if not acquire(view.stop, 0):  # or else the rule was only cut short
        failed.rule, failed.stream, failed.chosen_count = rule, stream, view.chosen.count
        failed.arguments[0], failed.arguments[1] = first, second
        for vertex in range(len(failed.nodes)):
            failed.nodes[vertex] = view.solution.nodes[vertex]
        copy_words(view.chosen.members, 0, failed.chosen, 0, view.chosen.count)
        release(view.stop, 0, 1)
    return 0.0


@inline
def ruin_by_rule(calls: RuleCalls, seed: int, count: int) -> None:
    """Fill the view's ``chosen``."""
    _call(calls, RUIN, calls.user_view.solution.graph.label[seed], count)


@kernel
def order_by_rule(calls: RuleCalls, ordered: Buffer[I32], keyed: Buffer[Keyed]) -> None:
    """List the chosen customers in the order in which they go back."""
    chosen, label = calls.user_view.chosen, calls.user_view.solution.graph.label
    for n in range(chosen.count):
        put(keyed[n], _call(calls, ORDER, label[chosen.members[n]], 0), n, chosen.members[n])
    sort(keyed, chosen.count)
    for n in range(chosen.count):
        ordered[n] = keyed[n].second


@kernel
def tolerance_by_rule(
    calls: RuleCalls, cost: int, best: int, progress: float, usual: float
) -> float:
    if not calls.tolerance:
        return usual
    answer, failed = _call_with_floats(calls.tolerance, cost, best, progress, usual), calls.failed
    if not math.isnan(answer):
        return answer
    if not failed.rule:
        failed.rule, failed.arguments[0], failed.arguments[1] = TOLERANCE, cost, best
        failed.arguments[2], failed.arguments[3] = progress, usual
        release(calls.user_view.stop, 0, 1)
    return usual
