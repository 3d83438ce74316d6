"""Routes as a few bytes a stop, and never more than a fixed number of stops."""

import itertools
from collections.abc import Sequence

import numpy as np

from filo2x.display.geometry import fitted
from filo2x.model.instance import Instance
from filo2x.widgets.assets import Data

MOST_STOPS = 60_000
SIDE = 2**16 - 1


class LiveMap:
    def __init__(self, instance: Instance) -> None:
        self._points = fitted(instance.positions(), SIDE).astype("<u2")
        self._frame = {
            "depot": self._points[0].tolist(),
            "extent": self._points.max(axis=0).tolist(),
            "open": instance.open_routes,
        }

    def of_customers(self) -> Data:
        every = -(-len(self._points) // MOST_STOPS)
        stops = self._points[1::every].tobytes()
        return self._frame | {"stops": stops, "lengths": b"", "colors": b"", "thinned": every > 1}

    def of_routes(self, routes: Sequence[Sequence[int]]) -> Data:
        """Too many stops are thinned within each route, and then by leaving routes out."""
        every = -(-len(self._points) // (MOST_STOPS // 2)) if len(self._points) > MOST_STOPS else 1
        kept = routes[:: -(-len(routes) // (MOST_STOPS // 4)) if every > 1 else 1]
        drawn = kept if every == 1 else [[*route[:-1:every], route[-1]] for route in kept]
        stops = np.fromiter(itertools.chain.from_iterable(drawn), np.int64)
        return self._frame | {
            "stops": self._points[stops].tobytes(),
            "lengths": np.array([len(route) for route in drawn], "<u4").tobytes(),
            # By its lowest customer, a route keeps its colour through most changes.
            "colors": bytes(min(route) % 251 for route in kept),
            "thinned": every > 1,
        }
