"""Related removal: take out customers that are near one already removed, and of similar demand."""

from filo2x import View

CANDIDATES = 12


def ruin(view: View, seed: int, count: int) -> None:
    view.remove(seed)
    removed = [seed]
    for _ in range(count - 1):
        i = removed[view.below(len(removed))]
        closest, least = 0, 0.0
        for k in range(CANDIDATES):
            j = view.neighbor(i, k)
            difference = k / CANDIDATES + abs(view.demand(i) - view.demand(j)) / view.capacity
            if j != 0 and not view.is_removed(j) and (closest == 0 or difference < least):
                closest, least = j, difference
        if closest != 0:
            view.remove(closest)
            removed.append(closest)
