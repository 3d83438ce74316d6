"""Simulated annealing: accept a worse solution, less readily as the run goes on."""

from ..model.parameters import Parameters
from ..model.search import Search
from ..support.portable_math import exp, log
from ..support.randomness import TEMPERATURE, Random


def mean_random_cost(search: Search) -> float:
    rng = Random(search.parameters.seed, TEMPERATURE)
    total = 0
    for _ in range(search.size):
        total += search.costs.between(rng.below(search.size), rng.below(search.size))
    return float(total) / search.size


def schedule(parameters: Parameters, mean_cost: float) -> tuple[float, float]:
    """T_0 and ln(T_f / T_0). T_0 is 0 when all points coincide."""
    initial, final = parameters.initial_temperature, parameters.final_temperature
    if initial is None:
        initial = 0.1 * mean_cost
    if final is None or initial == 0:
        return float(initial), log(0.01)
    return float(initial), log(float(final)) - log(float(initial))


def metropolis(delta: float, temperature: float, rng: Random) -> bool:
    """The test of line 16, with Cost(S) moved to the left."""
    return delta < -temperature * log(rng.uniform())


class Annealing:
    def __init__(self, search: Search) -> None:
        self.initial, self.log_ratio = schedule(search.parameters, mean_random_cost(search))
        self.temperature = self.initial

    def cool(self, progress: float) -> None:
        """Fall geometrically from T_0 to T_f as the progress goes from 0 to 1."""
        self.temperature = self.initial * exp(progress * self.log_ratio)
