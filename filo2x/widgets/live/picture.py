"""The live run's present state as a still, for viewers that have no kernel."""

import itertools

import numpy as np

from filo2x.display.drawer.charts import series_chart
from filo2x.display.drawer.maps import RouteMap
from filo2x.display.drawer.svg import row
from filo2x.display.markup import Html
from filo2x.widgets.assets import Data
from filo2x.widgets.pictures import still


def live_picture(data: Data, figures: Data) -> Html:
    stops = np.frombuffer(data["stops"], "<u2").reshape(-1, 2)
    ends = itertools.accumulate(np.frombuffer(data["lengths"], "<u4").tolist(), initial=1)
    drawn = RouteMap(
        positions=np.concatenate([[data["depot"]], stops]) * (1.0, -1.0),
        routes=[range(first, end) for first, end in itertools.pairwise(ends)],
        numbers=(),  # the stops come in the order of the routes
        is_open=data["open"],
    )
    pictures = [drawn.picture()]
    if len(figures["series"]) > 1:
        seconds, costs = np.array([point[:2] for point in figures["series"]], np.float64).T
        series = {"best cost": costs}
        pictures.append(
            series_chart(seconds, series, "seconds", "best cost", kind="steps", width=drawn.width)
        )
    cost = f", cost {figures['cost']}" if figures["cost"] else ""
    return still(f"Live run: {figures['phase']}{cost}", row(pictures))
