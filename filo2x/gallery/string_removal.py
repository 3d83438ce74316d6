"""String removal: take a row of consecutive customers out of each route near the seed."""

from filo2x import View

LONGEST = 10


def ruin(view: View, seed: int, count: int) -> None:
    ruined: list[int] = []  # each route goes by its first customer
    i, k = seed, 0
    while i != 0 and view.removed < count:
        if view.first(i) not in ruined:
            ruined.append(view.first(i))
            size = 1 + view.below(min(LONGEST, view.stops(i), count - view.removed))
            for _ in range(view.below(size)):
                i = view.before(i) or i
            while i != 0 and size > 0:
                view.remove(i)
                i, size = view.after(i), size - 1
        i, k = view.neighbor(seed, k), k + 1
