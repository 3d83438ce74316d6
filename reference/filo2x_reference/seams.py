"""Where the extended search plugs in. No other file of the paper's knows of it.

==================  ===========================================================================
neighbours          ``neighbors.nearest_lists``
construction        ``savings.ranked_pairs``; or all of ``algorithm.starting_solution``, which a
                    backend runs as ``savings.savings`` and ``routemin.minimize_routes``
generation          ``coreopt.draw_seed``; or all of ``coreopt.State``, with its judging
feasibility         ``solver.overloaded_route``
==================  ===========================================================================
"""

from typing import TypeVar, cast

from .model.parameters import Parameters

Part = TypeVar("Part")


def seam(parameters: Parameters, part: Part) -> Part:
    """The paper's part, or what the chosen search has in its place."""
    if parameters.search == "paper":
        return part
    from .extended.replacements import replacement  # late, as it builds on the paper's parts

    return cast(Part, replacement(parameters, part))
