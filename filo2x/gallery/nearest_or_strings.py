"""The ruin of the extended search, as a rule: mostly strings, or else the seed's nearest.

On long routes, the search itself has 0.55 and 28 for the first two constants.
"""

from filo2x import View

STRINGS = 0.8
LONGEST = 12
MOST_NEIGHBORS = 192


def remove_string(view: View, i: int, size: int) -> None:
    """Up to so many customers in a row, with i at a random place among them."""
    for _ in range(view.below(size)):
        i = view.before(i) or i
    while i != 0 and size > 0:
        view.remove(i)
        i, size = view.after(i), size - 1


def ruin(view: View, seed: int, count: int) -> None:
    by_strings = view.uniform() <= STRINGS
    ruined: list[int] = []  # each route goes by its first customer
    i, k = seed, 0
    while i != 0 and k <= MOST_NEIGHBORS and view.removed < count:
        if not by_strings:
            view.remove(i)
        elif view.first(i) not in ruined:
            ruined.append(view.first(i))
            most = min(LONGEST, view.stops(i), count - view.removed)
            remove_string(view, i, 1 + view.below(most))
        i, k = view.neighbor(seed, k), k + 1
