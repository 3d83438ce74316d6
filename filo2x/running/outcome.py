"""From the search's best routes to the user's, where the search knew the costs only roughly."""

from dataclasses import replace

from filo2x.model.checking import badness
from filo2x.model.instance import Instance
from filo2x.result import Result
from filo2x.running.run import Run
from filo2x_reference.model.problem import Routes


def oriented(instance: Instance, routes: Routes) -> Routes:
    """Each route in its cheaper direction, if directions differ."""
    if instance.distances is None or not instance.symmetrize or instance.windows is not None:
        return routes
    return [min(route, route[::-1], key=lambda way: instance.cost([way])) for route in routes]


def best_of(instance: Instance, found: Routes, initial: Routes | None) -> Routes:
    """What is better by mean or rounded costs can be worse by the true ones. Limits come first."""
    found = oriented(instance, found)
    if initial is None:
        return found
    return min(found, oriented(instance, initial), key=lambda routes: badness(instance, routes))


def settled(result: Result, initial: Routes | None) -> Result:
    routes = best_of(result.instance, result.routes, initial)
    if routes == result.routes:
        return result
    cost, (*earlier, (iterations, seconds, _)) = result.instance.cost(routes), result.history
    history = [*earlier, (iterations, seconds, cost)]
    return replace(result, routes=routes, cost=cost, history=history)


def unfinished(run: Run, routes: Routes) -> Result:
    """The result of a run that did not reach its end, and so has no statistics from its solvers."""
    cost, iterations = run.instance.cost(routes), run.control.iterations
    return Result(
        cost=cost,
        routes=routes,
        iterations=iterations,
        discarded=run.control.discarded,
        solvers=run.solvers,
        lag=run.lag,
        backend=run.backend.name,
        search=run.parameters.search,
        rules=run.rules,
        seed=run.parameters.seed,
        sync_share=0.0,
        stopped_by="interrupt",
        history=[(iterations, run.watch.seconds["coreopt"], cost)],
        seconds=run.watch.totals(),
        instance=run.instance,
    )
