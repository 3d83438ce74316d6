"""``check``, with the options that describe a problem."""

import warnings
from collections.abc import Sequence
from typing import Unpack

from filo2x.errors import SolverWarning
from filo2x.formats.reading import Source, load_instance
from filo2x.model import checking
from filo2x.model.instance import Instance
from filo2x.model.options import InputKeywords, takes_input_options


@takes_input_options
def check(
    instance: Instance | Source, routes: Sequence[Sequence[int]], **options: Unpack[InputKeywords]
) -> list[str]:
    """Name each fault of a solution. An empty list means that it is feasible.

    More routes than ``vehicles`` are no fault. If that is given here, they give a warning.

    Args:
        instance: An ``Instance``, or anything that ``read`` takes.
        routes: The customers of each route in order, numbered as in a ``.sol`` file.
            Every route may also have the depot, 0, at its ends.
        **options: The options of an input.
    """
    instance = load_instance(instance, **options)
    routes = checking.without_depot(routes)
    faults = checking.check(instance, routes)
    if options.get("vehicles") and (excess := checking.fleet_excess(instance, routes)):
        warnings.warn(excess, SolverWarning, 2)
    return faults
