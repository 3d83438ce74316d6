"""The part of an instance that a widget shows, and its map as data."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from filo2x.display.geometry import fitted
from filo2x.display.markup import number, shortened
from filo2x.errors import InputError
from filo2x.formats.reading import Source, load_instance
from filo2x.model.arrays import MOST_CUSTOMERS
from filo2x.model.checking import check, in_brief
from filo2x.model.clock import clock_of
from filo2x.model.fitting import beyond_plain, require_fit, with_a_search
from filo2x.model.instance import Instance, cost_scale, loads_of, part_of
from filo2x.model.ranges import require_whole
from filo2x.result import Result
from filo2x.running.options import make_parameters
from filo2x.widgets.assets import Data
from filo2x_reference.model.problem import Routes
from filo2x_reference.model.search import Search

GivenRoutes = Result | Sequence[Sequence[int]] | None
MAP_SIDE = 4000


class Scene:
    """An instance that the interpreted reference can keep up with, and a solution if one is given.

    Of a larger instance it takes the customers nearest to the depot, and numbers them from 1.
    """

    def __init__(self, source: Instance | Source, routes: GivenRoutes, most: int) -> None:
        most = require_whole("most_customers", most, 1, MOST_CUSTOMERS)
        whole = self.instance = load_instance(source)
        self.routes = None if routes is None else _checked(whole, routes)
        self.notice = ""
        if whole.customers > most:
            points = whole.positions()
            nearest = np.argsort(np.hypot(*(points[1:] - points[0]).T), kind="stable")[:most]
            vertices = [0, *sorted((nearest + 1).tolist())]
            self.instance = part_of(whole, vertices)
            self.routes = self.routes and restricted(self.routes, vertices)
            self.notice = (
                f"An excerpt: the {most:,} of {whole.customers:,} customers that lie nearest to "
                "the depot, numbered from 1. "
            )
        if whole.coordinates is None:
            self.notice += "Places are estimated from the distance matrix. "
        if whole.windows is not None:
            self.notice += "Point at a customer to see its time window. "
        if whole.symmetrize:
            self.notice += "An edge costs the mean of its two directions."

    def search(self, parameters: dict[str, Any]) -> Search:
        settings = make_parameters(
            with_a_search(self.instance, parameters), cost_scale(self.instance)
        )
        require_fit(self.instance, settings.search)
        return Search(self.instance.problem(), settings)

    def unscaled(self, cost: int) -> int | float:
        """A cost of the search, in the instance's units."""
        scale = cost_scale(self.instance)
        return cost if scale == 1 else cost / scale

    def cost(self, cost: int, sign: bool = False) -> str:
        return number(self.unscaled(cost), sign)


def _checked(instance: Instance, given: Result | Sequence[Sequence[int]]) -> Routes:
    routes = given.routes if isinstance(given, Result) else given
    try:
        if isinstance(routes, str | os.PathLike):
            raise TypeError
        faults = check(instance, routes)
    except TypeError:
        raise InputError("routes must be a Result, or a list of lists of customers") from None
    if faults:
        raise InputError(f"the routes are infeasible: {in_brief(faults)}")
    return sorted([int(customer) for customer in route] for route in routes if len(route))


def restricted(routes: Routes, vertices: list[int]) -> Routes:
    """What is left of the routes on an excerpt, in its numbers."""
    place = {vertex: index for index, vertex in enumerate(vertices)}
    kept = ([place[customer] for customer in route if customer in place] for route in routes)
    return sorted(route for route in kept if route)


def map_data(instance: Instance) -> Data:
    """Loads are whole numbers, so that the browser adds them up exactly."""
    loads, limits = loads_of(instance), dict[str, Any]()
    if beyond_plain(instance):
        limits["limited"] = True
    if instance.windows is not None:
        limits["windows"] = [clock_of(instance).span(*pair) for pair in instance.windows.tolist()]
    return limits | {
        "points": fitted(instance.positions(), MAP_SIDE).tolist(),
        "demands": loads.demands.tolist(),
        "capacity": loads.capacity,
        "perUnit": loads.per_unit,
    }


def titled(title: str, instance: Instance) -> str:
    name = shortened(instance.name)
    return f"{title}: {name}" if name else title
