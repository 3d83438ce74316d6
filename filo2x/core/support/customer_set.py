"""A set of customers that can be listed and emptied in the time of its size."""

from filo2x.core.machine.jit import inline
from filo2x.core.machine.structs import I32, Buffer, Struct


class CustomerSet(Struct):
    has: Buffer[bool]
    members: Buffer[I32]
    count: int

    def __init__(self, size: int) -> None:
        self.reserve(has=size, members=size)


@inline
def add(customers: CustomerSet, customer: int) -> None:
    customers.members[customers.count] = customer
    customers.count += not customers.has[customer]
    customers.has[customer] = True


@inline
def keep_first(customers: CustomerSet, count: int) -> None:
    for n in range(count, customers.count):
        customers.has[customers.members[n]] = False
    customers.count = count


@inline
def empty(customers: CustomerSet) -> None:
    keep_first(customers, 0)
