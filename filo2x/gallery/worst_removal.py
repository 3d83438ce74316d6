"""Worst-detour removal: near the seed, take out the customers whose visits cost the most."""

from filo2x import View


def detour(view: View, i: int) -> int:
    left, right = view.before(i), view.after(i)
    return view.cost(left, i) + view.cost(i, right) - view.cost(left, right)


def ruin(view: View, seed: int, count: int) -> None:
    ranked = []
    for k in range(2 * count):
        i = view.neighbor(seed, k)
        if i != 0:
            ranked.append((-detour(view, i) * view.uniform(), i))  # chance varies the choice
    view.remove(seed)
    for _, i in sorted(ranked)[: count - 1]:
        view.remove(i)
