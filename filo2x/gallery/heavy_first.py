"""Heavy first: put the largest demands back first, while the routes still have room."""

from filo2x import View


def order(view: View, customer: int) -> float:
    return -view.demand(customer)
