"""A model answer to the assignment cache-and-undo."""

from filo2x_reference import actions
from filo2x_reference.model.solution import Solution

ASSIGNMENT = "cache-and-undo"
STUDENT = "your id"


class Cache:
    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.recent: list[int] = []

    def touch(self, vertices: list[int]) -> None:
        """Make each customer in turn the newest."""
        for vertex in vertices:
            if vertex != 0:
                others = [other for other in self.recent if other != vertex]
                self.recent = [*others, vertex][-self.capacity :]

    def clear(self) -> None:
        self.recent = []

    def customers(self) -> list[int]:
        """Oldest first."""
        return list(self.recent)


class UndoList:
    def __init__(self) -> None:
        self.inverses: list[actions.Action] = []

    def note(self, solution: Solution, action: actions.Action) -> None:
        """Called just before the action is carried out."""
        i = action.customer
        if action.kind == actions.REMOVE:
            self.inverses.append(actions.insertion(i, solution.before[i], solution.after[i]))
        else:
            self.inverses.append(actions.removal(i))

    def take_back(self) -> list[actions.Action]:
        """The actions that undo all those noted, in the order to carry them out. Start afresh."""
        way_back, self.inverses = self.inverses[::-1], []
        return way_back

    def commit(self) -> None:
        """The actions so far stay for good."""
        self.inverses = []
