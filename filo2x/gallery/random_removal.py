"""Random removal: take out customers from anywhere. Most other ruins should beat it."""

from filo2x import View


def ruin(view: View, seed: int, count: int) -> None:
    view.remove(seed)
    while view.removed < min(count, view.customers):
        view.remove(1 + view.below(view.customers))
