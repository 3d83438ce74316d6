"""``seam``, for programs that were written for filo2x 0.2. New code reads a ``Recipe``."""

from dataclasses import fields
from typing import Any

from ..assembly.recipe import recipe_for
from ..construction.savings import ranked_pairs
from ..coreopt import State, draw_seed
from ..extended.savings import pairs_in_two_rounds
from ..model.parameters import Parameters
from ..recipe import RECIPE as PAPER


def seam(parameters: Parameters, part: Any) -> Any:
    """The paper's part, or what the chosen search has in its place."""
    recipe, name = recipe_for(parameters), parameters.search
    chosen = {getattr(PAPER, f.name): getattr(recipe, f.name) for f in fields(recipe)}
    if name != "paper":
        chosen[ranked_pairs] = pairs_in_two_rounds
        chosen |= {draw_seed: State.draw} if name == "shakes" else {State: recipe.state}
    return chosen.get(part, part)
