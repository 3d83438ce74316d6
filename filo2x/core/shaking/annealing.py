"""Simulated annealing, with the reference's arithmetic in the reference's order."""

from filo2x.core.machine.jit import entry, kernel
from filo2x.core.machine.structs import Struct
from filo2x.core.model.costs import Graph, cost
from filo2x.core.support.portable_math import exp, log
from filo2x.core.support.randomness import Random, below, start_stream, uniform
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.shaking.annealing import schedule
from filo2x_reference.support.randomness import TEMPERATURE


class Annealing(Struct):
    initial: float
    log_ratio: float
    temperature: float

    def __init__(self, graph: Graph, parameters: Parameters) -> None:
        mean = mean_random_cost(graph, Random(), parameters.seed)
        self.initial, self.log_ratio = schedule(parameters, mean)
        self.temperature = self.initial


@entry
def mean_random_cost(graph: Graph, rng: Random, seed: int) -> float:
    start_stream(rng, seed, TEMPERATURE, 0)
    total = 0
    for _ in range(graph.size):
        i, j = below(rng, graph.size), below(rng, graph.size)
        total += cost(graph, graph.vertex[i], graph.vertex[j])
    return float(total) / graph.size


@kernel
def usual_tolerance(annealing: Annealing, rng: Random) -> float:
    return -annealing.temperature * log(uniform(rng))


@kernel
def cool(annealing: Annealing, progress: float) -> None:
    annealing.temperature = annealing.initial * exp(progress * annealing.log_ratio)
