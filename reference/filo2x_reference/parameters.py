"""The parameters of Table 1, and the few that the paper leaves implicit."""

import math
from dataclasses import dataclass, field, fields
from typing import Any


def _parameter(default: float | None, meaning: str, low: float, high: float = 2**31 - 1) -> Any:
    return field(default=default, metadata={"meaning": meaning, "low": low, "high": high})


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """With the problem and the order of the changes, these decide every step of a run."""

    iterations: int | None = _parameter(100_000, "Δ_CO: core optimisation iterations", 0, 2**53)
    routemin_iterations: int = _parameter(1000, "Δ_RM: route minimisation iterations", 0)
    seed: int = _parameter(0, "seed of every random stream", 0, 2**63 - 1)
    neighbors: int | None = _parameter(
        None, "n_nn: nearest vertices kept for each (default: 1,500,000 / |V|, at least 100)", 1
    )
    far_neighbors: int = _parameter(
        96, "nearest kept from one customer in sixteen, and the width of savings' second round", 0
    )
    cache_size: int = _parameter(50, "C: customers in the selective vertex cache", 1)
    savings_neighbors: int = _parameter(100, "n_cw: neighbours that savings considers", 1)
    granular_neighbors: int = _parameter(25, "n_gs: neighbours that can give an arc", 1, 10_000)
    gamma_base: float = _parameter(0.25, "γ_base: share of those arcs active at first", 0, 1)
    gamma_delta: float = _parameter(0.5, "δ: scales the failures before γ grows", 0)
    gamma_lambda: float = _parameter(2.0, "λ: factor by which γ grows", 1)
    initial_temperature: float | None = _parameter(
        None, "T_0 (default: a tenth of the mean cost between random vertices)", 0, 1e300
    )
    final_temperature: float | None = _parameter(None, "T_f (default: T_0 / 100)", 1e-300, 1e300)
    omega_base: int | None = _parameter(None, "ω_base: first ruin size (default: ⌈ln |V|⌉)", 1)
    shakes: int = _parameter(4, "most shakes tried for a local search (the paper has 1)", 1, 100)
    chain_nodes: int = _parameter(25, "nodes in the tree of one ejection chain", 1, 10_000)
    max_actions: int = _parameter(16_384, "most actions in one change", 2, 2**20)

    def __post_init__(self) -> None:
        for parameter in fields(self):
            name, value, kind = parameter.name, getattr(self, parameter.name), str(parameter.type)
            if value is None and "None" in kind:
                continue
            whole = "int" in kind
            low, high = parameter.metadata["low"], parameter.metadata["high"]
            if isinstance(value, bool) or not isinstance(value, int if whole else int | float):
                noun = "a whole number" if whole else "a number"
                raise ValueError(f"{name} must be {noun}, not {value!r}")
            if not low <= value <= high:
                raise ValueError(f"{name} must be between {low} and {high}, not {value}")

    def near_count(self, size: int) -> int:
        """n_nn on |V| vertices. Small problems can afford to list everyone."""
        return min(self.neighbors or max(1_500_000 // size, 100), size - 1)

    def second_round_count(self, size: int) -> int:
        """How many starts of routes savings tries for each end. With full lists it needs none."""
        return self.far_neighbors if self.near_count(size) < size - 1 else 0

    def active_count(self, gamma: float) -> int:
        """How many of a vertex's nearest neighbours a sparsification factor γ selects."""
        return math.floor(gamma * self.granular_neighbors + 0.5)
