"""The three decisions that a user's own functions can make, in ``paper`` and in ``extended``."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Final

Rule = Callable[..., Any]
ARGUMENTS: Final = {
    "ruin": ("view", "seed", "count"),
    "order": ("view", "customer"),
    "tolerance": ("cost", "best", "progress", "usual"),
}


class PluginError(ValueError):
    """A user's rule or plug-in has failed. The message names it."""


@dataclass(frozen=True, kw_only=True)
class RuleSet:
    """A rule that is None stays as the search has it."""

    ruin: Rule | None = None
    """Removes about ``count`` customers near ``seed``, with ``view.remove``."""
    order: Rule | None = None
    """Gives a number. The removed customers go back from the least number up."""
    tolerance: Rule | None = None
    """Gives how much dearer than ``cost`` a neighbour may be."""

    def given(self) -> dict[str, Rule]:
        rules = {role: getattr(self, role) for role in ARGUMENTS}
        return {role: rule for role, rule in rules.items() if rule is not None}


NO_RULES: Final = RuleSet()


def name_of(function: object) -> str:
    return str(getattr(function, "__name__", None) or repr(function))


def title_of(role: str, rule: Rule) -> str:
    """How a message names a rule."""
    name = name_of(rule)
    return f"the rule {role}" if name == role else f"the {role} rule {name}"
