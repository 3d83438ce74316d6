"""Solves that the tests run both here and in a page. The page gets this file's text."""

import json

import numpy as np

import filo2x

CITY = filo2x.generate(120, seed=1)
TIGHT = filo2x.generate(100, seed=2, demands="50-100", route_length=3.5)
"""Savings leaves more routes than the demands need, so routes are removed."""


def city(**options):
    return filo2x.Instance(
        coordinates=CITY.coordinates, demands=CITY.demands, capacity=CITY.capacity, **options
    )


def one_way():
    i, j = np.indices((121, 121))
    costs = (1 + (i * i * 31 + j * j * 17 + i * j * j) % 97) * (i != j)
    return filo2x.Instance(distances=costs, demands=CITY.demands, capacity=CITY.capacity)


def on_the_globe():
    x, y = CITY.coordinates.T / 1000
    return filo2x.Instance(
        latitudes=50 + y, longitudes=4 + x, demands=CITY.demands, capacity=CITY.capacity
    )


def with_windows():
    return filo2x.generate(120, seed=4, windows=True)


def too_much_for_one_vehicle():
    """The loads fit, but the service times alone exceed the day. So removing routes never ends."""
    city = with_windows()
    assert city.service_times.sum() > city.windows[0, 1]
    return filo2x.Instance(
        coordinates=city.coordinates,
        demands=city.demands,
        capacity=city.demands.sum(),
        windows=city.windows,
        service_time=city.service_times,
        vehicles=1,
    )


CASES = {
    "paper": (lambda: TIGHT, {"search": "paper"}),
    "shakes": (lambda: CITY, {"search": "shakes"}),
    "extended": (lambda: CITY, {}),
    "paper on a matrix": (one_way, {"search": "paper", "symmetrize": True}),
    "exact costs": (city, {}),
    "the globe": (on_the_globe, {}),
    "several chunks of neighbours": (lambda: filo2x.generate(2500, seed=3), {}),
    "long routes": (lambda: filo2x.generate(200, seed=1, route_length=40), {}),
    "an initial solution": (lambda: CITY, {"initial": [[i] for i in range(1, 121)]}),
    "vehicles": (lambda: TIGHT, {"vehicles": 30}),
    "length": (lambda: CITY, {"max_length": 1700, "service_time": 20}),
    "stops": (lambda: CITY, {"max_stops": 7}),
    "open routes": (lambda: CITY, {"open_routes": True}),
    "an asymmetric matrix": (one_way, {}),
    "windows": (with_windows, {}),
    "fewest vehicles": (with_windows, {"fewest_vehicles": True}),
    "solvers under a lag": (lambda: CITY, {"solvers": 3, "lag": 7}),
    "the paper's solvers under a lag": (lambda: CITY, {"search": "paper", "solvers": 4, "lag": 1}),
}


def outcome(name):
    make, options = CASES[name]
    result = filo2x.solve(make(), **{"solvers": 1, "iterations": 600, "seed": 5} | options)
    return json.dumps([result.backend, result.routes, result.discarded])
