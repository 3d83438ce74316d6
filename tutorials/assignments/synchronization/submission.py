"""A solver's synchronisation stage, on plain lists. README.md is the brief."""

from collections.abc import Callable

from filo2x_reference import actions
from filo2x_reference.model.changes import Change, Verdict
from filo2x_reference.model.search import Search

ASSIGNMENT = "synchronization"
STUDENT = "your id"


def apply(routes: list[list[int]], action: actions.Action) -> None:
    """Carry out one action on the routes, in place. A route that becomes empty is dropped."""
    raise NotImplementedError


class Replica:
    """One solver's copy of the shared solution."""

    def __init__(self, search: Search, routes: list[list[int]]) -> None:
        self.search = search
        self.routes = [list(route) for route in routes]  # S
        self.best_routes = [list(route) for route in routes]  # S*

    def process(self, change: Change, accepts: Callable[[int], bool]) -> Verdict:
        """Synchronise with the next change, whichever solution it was made on."""
        raise NotImplementedError
