"""The temperatures for a run that goes on from a given solution.

The usual T_0 is a tenth of the mean cost between random vertices. That undoes a good solution
faster than a short run can mend it, so here the solution's own edges set the scale.
"""

import itertools
import math
from dataclasses import replace

import numpy as np

from filo2x.model.arrays import Integers
from filo2x.model.instance import Instance, distances_of
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.problem import Routes

_SAMPLES = 4096


def cool_start(instance: Instance, routes: Routes, parameters: Parameters) -> Parameters:
    """The parameters, with temperatures that suit the routes unless the caller has chosen them."""
    if parameters.initial_temperature is not None:
        return parameters
    # numpy never changes this stream
    pairs = np.random.RandomState(0).randint(0, instance.customers + 1, (2, _SAMPLES), np.int64)
    usual = _mean_cost(instance, *pairs) / 10
    stops = np.fromiter(itertools.chain.from_iterable((*route, 0) for route in routes), np.int64)
    inner = (stops[:-1] > 0) & (stops[1:] > 0)
    edge = _mean_cost(instance, stops[:-1][inner], stops[1:][inner])
    first, last = _temperatures(edge, usual)
    if first == 0:
        return parameters
    last = parameters.final_temperature or last
    return replace(parameters, initial_temperature=max(first, last), final_temperature=last)


def _temperatures(edge: float, usual: float) -> tuple[float, float]:
    """T_0 is a fifth of the mean edge between customers, and at most half the usual T_0."""
    first = min(edge / 5 or math.inf, usual / 2)
    return first, min(first / 10, usual / 100)


def _mean_cost(instance: Instance, i: Integers, j: Integers) -> float:
    """In the search's units, and to four digits, so that it is the same on every machine."""
    distances = distances_of(instance)
    costs = distances.between(i, j)
    costs = costs[costs < distances.unusual]
    total = math.fsum(costs.tolist()) * distances.scale
    return float(f"{total / max(len(costs), 1):.3e}")
