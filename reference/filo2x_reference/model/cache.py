"""The selective vertex cache, which keeps the search where the solution changed (section 3.4.1)."""

from .problem import DEPOT


class Cache:
    """The customers touched most recently. When it is full, the oldest leaves."""

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self._customers: dict[int, None] = {}  # a dict keeps the order of insertion

    def touch(self, vertices: list[int]) -> None:
        for vertex in vertices:
            if vertex != DEPOT:
                self._customers.pop(vertex, None)
                self._customers[vertex] = None
                if len(self._customers) > self.capacity:
                    del self._customers[next(iter(self._customers))]

    def clear(self) -> None:
        self._customers.clear()

    def customers(self) -> list[int]:
        """Oldest first."""
        return list(self._customers)
