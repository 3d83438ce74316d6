"""Algorithm 2. Every solver would take the same steps, so it runs once and is copied."""

from filo2x.core.assembly.search import Workbench
from filo2x.core.local_search.refresh import start_search
from filo2x.core.local_search.vnd import first_tier
from filo2x.core.machine.atomics import acquire
from filo2x.core.machine.jit import kernel
from filo2x.core.machine.system import now
from filo2x.core.model.best import catch_up, commit, fall_back
from filo2x.core.model.cache import touch_steps
from filo2x.core.model.solution import UNSERVED, insert, remove
from filo2x.core.shaking.recreate import find_position, order_customers
from filo2x.core.shaking.ruin import nearest_served
from filo2x.core.support.portable_math import exp, log
from filo2x.core.support.randomness import below, coin, start_stream, uniform
from filo2x_reference.model.problem import DEPOT
from filo2x_reference.routemin import FINAL_PROBABILITY
from filo2x_reference.shaking.recreate import BY_DEMAND, SHUFFLED
from filo2x_reference.support.randomness import ROUTEMIN


@kernel
def _remove_routes(w: Workbench, count: int) -> int:
    """Lines 4 to 6: add a pair of routes to the ``count`` unserved customers."""
    s, seed = w.solution, DEPOT
    while s.route_of[seed] == UNSERVED:
        seed = s.graph.vertex[1 + below(w.rng, s.graph.size - 1)]
    s.visit += 1
    s.routes[s.route_of[seed]].seen = s.visit
    for member in (seed, nearest_served(s, w.recreate.neighbors, seed, True)):
        route = s.routes[s.route_of[member]]
        while route.size > 0:
            w.recreate.customers[count] = route.first
            remove(s, route.first)
            count += 1
    return count


@kernel
def _reinsert(w: Workbench, count: int, estimate: int, probability: float) -> int:
    """Lines 7 to 20. Returns how many customers stay unserved."""
    s, r, unserved = w.solution, w.recreate, 0
    order_customers(
        s.graph, r.customers, r.keyed, count, SHUFFLED if coin(w.rng) else BY_DEMAND, w.rng
    )
    for n in range(count):
        customer = r.customers[n]
        if find_position(r, customer):
            insert(s, customer, r.left, r.right)
        elif s.route_count < estimate or uniform(w.rng) > probability:
            insert(s, customer, DEPOT, DEPOT)
        else:
            r.customers[unserved] = customer
            unserved += 1
    return unserved


@kernel
def minimize_routes(w: Workbench, estimate: int, iterations: int, seconds: float) -> None:
    s, best, unserved, started = w.solution, w.best, 0, now(w.system)
    for n in range(iterations):
        if acquire(w.stop, 0) or now(w.system) - started > seconds:
            return
        start_stream(w.rng, w.seed, ROUTEMIN, n)
        probability = exp(n / iterations * log(FINAL_PROBABILITY))
        unserved = _reinsert(w, _remove_routes(w, unserved), estimate, probability)
        w.cache.count = 0
        touch_steps(w.cache, s, 0)
        start_search(w.vnd.descriptors)
        first_tier(w.vnd, w.rng)
        commit(best)
        if unserved == 0 and (s.cost, s.route_count) < (best.cost, best.route_count):
            catch_up(best)
            if best.route_count <= estimate:
                return
        if s.cost > best.cost:
            fall_back(best)
            unserved = 0
