"""The selective vertex cache and the undo-list. README.md is the brief."""

from filo2x_reference import actions
from filo2x_reference.model.solution import Solution

ASSIGNMENT = "cache-and-undo"
STUDENT = "your id"


class Cache:
    def __init__(self, capacity: int) -> None:
        raise NotImplementedError

    def touch(self, vertices: list[int]) -> None:
        """Make each customer in turn the newest."""
        raise NotImplementedError

    def clear(self) -> None:
        raise NotImplementedError

    def customers(self) -> list[int]:
        """Oldest first."""
        raise NotImplementedError


class UndoList:
    def __init__(self) -> None:
        raise NotImplementedError

    def note(self, solution: Solution, action: actions.Action) -> None:
        """Called just before the action is carried out."""
        raise NotImplementedError

    def take_back(self) -> list[actions.Action]:
        """The actions that undo all those noted, in the order to carry them out. Start afresh."""
        raise NotImplementedError

    def commit(self) -> None:
        """The actions so far stay for good."""
        raise NotImplementedError
