"""The best cost over the run, in a fixed buffer that is thinned as the reference's list is."""

from filo2x.core.machine.jit import kernel
from filo2x.core.machine.structs import Buffer, Struct
from filo2x_reference.support.history import MOST_POINTS


class Sample(Struct):
    iteration: int
    seconds: float
    cost: int


class History(Struct):
    samples: Buffer[Sample]
    count: int
    stride: int

    def __init__(self, cost: int) -> None:
        self.allocate(samples=MOST_POINTS)
        self.samples.array["cost"][0], self.count, self.stride = cost, 1, 1


@kernel
def note(history: History, iteration: int, seconds: float, cost: int) -> None:
    if iteration != history.count * history.stride:
        return
    sample = history.samples[history.count]
    sample.iteration, sample.seconds, sample.cost = iteration, seconds, cost
    history.count += 1
    if history.count == MOST_POINTS:
        history.count, history.stride = MOST_POINTS // 2, 2 * history.stride
        for n in range(history.count):
            history.samples[n] = history.samples[2 * n]
