"""The one lookup from the name of a search to its recipe, for calls that pass no recipe.

A recipe is made of the components, so the components can know it only by name.
"""

import importlib
from typing import Any, Final

RECIPES: Final = {"paper": "recipe", "shakes": "legacy.recipe", "extended": "extended.recipe"}
"""The module of each search's ``RECIPE``."""


def recipe_named(search: str) -> Any:
    package = __name__.partition(".")[0]  # the copy that mypyc compiles has another name
    return importlib.import_module(f"{package}.{RECIPES[search]}").RECIPE
