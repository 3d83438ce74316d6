"""The small pictures beside the figures of an instance or a result."""

from collections.abc import Sequence

import numpy as np

from filo2x.display.drawer.charts import series_chart
from filo2x.display.drawer.maps import RouteMap
from filo2x.display.drawer.route_colors import Routes
from filo2x.display.drawer.svg import image
from filo2x.display.markup import Html
from filo2x.model.instance import Instance

_WIDTH = 300


def map_image(instance: Instance, routes: Routes = ()) -> Html:
    drawn = RouteMap(
        positions=instance.positions(), routes=routes, width=_WIDTH, is_open=instance.open_routes
    )
    return image(drawn.picture())


def curve_image(points: Sequence[tuple[float, float]]) -> Html:
    """The best cost against the iteration."""
    iterations, costs = np.array(points, np.float64).T
    names = "iteration", "best cost"
    curve = series_chart(iterations, {"": costs}, *names, kind="steps", width=_WIDTH, height=180)
    return image(curve)
