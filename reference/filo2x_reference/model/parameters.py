"""The parameters of Table 1, the few that the paper leaves implicit, and the choice of search."""

import math
from dataclasses import dataclass, field, fields
from typing import Any, Final

SEARCHES: Final = ("paper", "extended")
DEFAULT_ITERATIONS: Final = 100_000
FIRST_SHAKES: Final = 4
"""With so many shakes, ``extended`` is the search of filo2x 0.1."""


class _UnsaidName(str):
    """A default, which the other parameters can overrule. It survives ``dataclasses.replace``."""


class _UnsaidCount(int):
    """The same for a number."""


def _is_said(value: object) -> bool:
    return value is not None and not isinstance(value, _UnsaidName | _UnsaidCount)


def _parameter(default: float | None, meaning: str, low: float, high: float = 2**31 - 1) -> Any:
    return field(default=default, metadata={"meaning": meaning, "low": low, "high": high})


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """With the problem and the order of the changes, these decide every step of a run.

    ``search="paper"``, the default, is Algorithms 1 to 3. ``search="extended"`` is our strongest
    search, which a release may change. With a number of ``shakes`` it is instead the search of
    filo2x 0.1, which stays as it is. ``shakes`` or ``far_neighbors`` alone select that too.
    """

    search: str = field(
        default=_UnsaidName("paper"),
        metadata={"meaning": "the paper's search, or our strongest", "choices": SEARCHES},
    )
    iterations: int | None = _parameter(
        DEFAULT_ITERATIONS, "Δ_CO: core optimisation iterations", 0, 2**53
    )
    routemin_iterations: int = _parameter(1000, "Δ_RM: route minimisation iterations", 0)
    seed: int = _parameter(0, "seed of every random stream", 0, 2**63 - 1)
    neighbors: int | None = _parameter(
        None,
        "n_nn: nearest vertices kept for each "
        "(default: 1,500 in the paper's search, or else 1,500,000 / |V| and at least 100)",
        1,
    )
    far_neighbors: int = _parameter(
        _UnsaidCount(0),
        "nearest kept from one customer in sixteen, and the width of savings' second round "
        "(default: 96, and none in the paper's search)",
        0,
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
    shakes: int | None = _parameter(
        _UnsaidCount(1),
        "most shakes tried for a local search. The paper's search has 1. "
        "Otherwise a number selects the search of filo2x 0.1, which had 4",
        1,
        100,
    )
    chain_nodes: int = _parameter(25, "nodes in the tree of one ejection chain", 1, 10_000)
    max_actions: int = _parameter(16_384, "most actions in one change", 2, 2**20)

    def __post_init__(self) -> None:
        self._check_numbers()
        self._choose_search()

    def _check_numbers(self) -> None:
        for parameter in fields(self):
            name, value, kind = parameter.name, getattr(self, parameter.name), str(parameter.type)
            if name == "search" or (value is None and "None" in kind):
                continue
            whole = "int" in kind
            low, high = parameter.metadata["low"], parameter.metadata["high"]
            if isinstance(value, bool) or not isinstance(value, int if whole else int | float):
                noun = "a whole number" if whole else "a number"
                raise ValueError(f"{name} must be {noun}, not {value!r}")
            if not low <= value <= high:
                raise ValueError(f"{name} must be between {low} and {high}, not {value}")

    def _choose_search(self) -> None:
        """Fill in what was left unsaid, and refuse what the paper does not have."""
        has_shakes, has_far = _is_said(self.shakes), _is_said(self.far_neighbors)
        if self.search not in SEARCHES:
            raise ValueError(f"search must be {' or '.join(SEARCHES)}, not {self.search!r}")
        if not _is_said(self.search) and (has_shakes or has_far):
            self._set(search="extended", shakes=self.shakes if has_shakes else FIRST_SHAKES)
        elif not has_shakes:
            self._set(shakes=_UnsaidCount(1) if self.search == "paper" else None)
        if not has_far:
            self._set(far_neighbors=_UnsaidCount(0 if self.search == "paper" else 96))
        if self.search == "paper":
            for name, value, papers in (
                ("shakes", self.shakes, 1),
                ("far_neighbors", self.far_neighbors, 0),
            ):
                if value != papers:
                    cause = f"{name} must be {papers} in the paper's search, not {value}"
                    raise ValueError(f"{cause}: leave it out, or choose the extended search")

    def _set(self, **values: object) -> None:
        for name, value in values.items():
            object.__setattr__(self, name, value)

    @property
    def is_strongest(self) -> bool:
        """Whether this is today's extended search, and neither the paper's nor that of 0.1."""
        return self.shakes is None

    @property
    def shake_count(self) -> int:
        return self.shakes or FIRST_SHAKES

    def near_count(self, size: int) -> int:
        """n_nn on |V| vertices. The extended search keeps fewer on a large problem."""
        usual = 1500 if self.search == "paper" else max(1_500_000 // size, 100)
        return min(self.neighbors or usual, size - 1)

    def second_round_count(self, size: int) -> int:
        """How many starts of routes savings tries for each end. With full lists it needs none."""
        return self.far_neighbors if self.near_count(size) < size - 1 else 0

    def active_count(self, gamma: float) -> int:
        """How many of a vertex's nearest neighbours a sparsification factor γ selects."""
        return math.floor(gamma * self.granular_neighbors + 0.5)
