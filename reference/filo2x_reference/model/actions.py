"""Actions, the four ways to edit a solution (section 3.4.2).

An action names customers, never routes or positions. So a list of actions made on one solution can
be applied to any other complete solution, and still gives routes through the depot.
"""

from typing import Final, NamedTuple

from .problem import DEPOT

REMOVE: Final = 0
INSERT_BEFORE: Final = 1
INSERT_AFTER: Final = 2
OPEN_ROUTE: Final = 3


class Action(NamedTuple):
    kind: int
    customer: int
    anchor: int
    """The customer to insert beside, wherever it now is. 0 for the other two kinds."""

    def __str__(self) -> str:
        return (
            f"remove {self.customer}",
            f"insert {self.customer} before {self.anchor}",
            f"insert {self.customer} after {self.anchor}",
            f"open a route for {self.customer}",
        )[self.kind]


def removal(customer: int) -> Action:
    return Action(REMOVE, customer, DEPOT)


def insertion(customer: int, left: int, right: int) -> Action:
    """The action that puts a customer between two vertices that follow one another."""
    if right != DEPOT:
        return Action(INSERT_BEFORE, customer, right)
    if left != DEPOT:
        return Action(INSERT_AFTER, customer, left)
    return Action(OPEN_ROUTE, customer, DEPOT)
