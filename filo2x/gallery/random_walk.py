"""The ruin of the paper (section 3.3.2), as a rule: a random walk that removes as it goes."""

from filo2x import View


def along_route(view: View, i: int, forwards: bool) -> int:
    """The next customer that is still in i's route, past the depot if need be."""
    while view.is_removed(i):
        onward = view.after(i) if forwards else view.before(i)
        i = onward or (view.first(i) if forwards else view.last(i))
    return i


def nearest_left(view: View, i: int, visited: list[int], avoids_visited: bool) -> int:
    j, k = view.neighbor(i, 0), 1
    while j != 0 and (view.is_removed(j) or (avoids_visited and view.first(j) in visited)):
        j, k = view.neighbor(i, k), k + 1
    return j


def ruin(view: View, seed: int, count: int) -> None:
    visited: list[int] = []  # for each removed customer, the first of its route
    i = seed
    while i != 0:
        view.remove(i)
        visited.append(view.first(i))
        if view.removed == count:
            break
        if visited.count(view.first(i)) < view.stops(i) and view.below(2) == 1:
            i = along_route(view, i, view.below(2) == 1)
        else:
            i = nearest_left(view, i, visited, view.below(2) == 1)
