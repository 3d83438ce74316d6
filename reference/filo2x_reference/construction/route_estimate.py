"""k, a greedy estimate of the routes needed: first-fit decreasing bin packing (section 3.3)."""


def route_estimate(demands: list[int], capacity: int) -> int:
    """Put each customer's demand, largest first, in the first vehicle that has room for it.

    The vehicles are the leaves of a binary tree, where node n has the children 2n and 2n + 1 and
    holds the most room below it. That finds the first vehicle in O(log n) steps.
    """
    first_leaf = 1 << len(demands).bit_length()
    room = [capacity] * (2 * first_leaf)
    used = 0
    for demand in sorted(demands, reverse=True):
        node = 1
        while node < first_leaf:
            node = 2 * node if room[2 * node] >= demand else 2 * node + 1
        room[node] -= demand
        used = max(used, node - first_leaf + 1)
        while node > 1:
            node //= 2
            room[node] = max(room[2 * node], room[2 * node + 1])
    return used
