"""The parameters of Table 1, the few that the paper leaves implicit, and the choice of search."""

import math
from dataclasses import InitVar, dataclass, field, fields
from itertools import dropwhile
from typing import Any, Final, Self

from ..legacy.names import search_named

SEARCHES: Final = ("paper", "shakes", "extended")
DEFAULT_ITERATIONS: Final = 100_000
DEFAULT_SHAKES: Final = 4
_DEFAULTS: Final[dict[str, dict[str, int | None]]] = {
    "paper": {"shakes": 1, "far_neighbors": 0},
    "shakes": {"shakes": DEFAULT_SHAKES, "far_neighbors": 96},
    "extended": {"shakes": None, "far_neighbors": 96},
}
"""The defaults that depend on the search."""


def _parameter(default: float | None, meaning: str, low: float, high: float = 2**31 - 1) -> Any:
    return field(default=default, metadata={"meaning": meaning, "low": low, "high": high})


class _Replaceable:
    """Tells the fields that a call of ``dataclasses.replace`` changes from those that it copies.

    It passes the changes first, and then the other fields in order, starting with ``_given``.
    Values cannot tell them apart: ``shakes=1`` is a choice, and also the paper's default.
    """

    def __new__(cls, *_: object, **keywords: object) -> Self:
        self = super().__new__(cls)
        vars(self)["_copied"] = set(dropwhile(lambda name: name != "_given", keywords))
        return self


@dataclass(frozen=True, kw_only=True)
class Parameters(_Replaceable):
    """With the problem and the order of the changes, these decide every step of a run.

    ``search`` is ``"paper"``, the default, for Algorithms 1 to 3; ``"shakes"`` for the search of
    filo2x 0.1, which never changes; or ``"extended"`` for our strongest, which a release may
    change. A number of ``shakes`` also selects the second, and so does ``far_neighbors`` alone.
    """

    _given: InitVar[dict[str, object] | None] = None
    """What chose the search. ``replace`` passes it on, so no search gets another's defaults."""
    search: str = field(
        default=None,  # type: ignore[assignment]
        metadata={"meaning": "which search runs", "choices": SEARCHES},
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
        None,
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
        None, "T_0: first temperature (paper: a tenth of a random arc's mean cost)", 0, 1e300
    )
    final_temperature: float | None = _parameter(
        None, "T_f: last temperature (paper: T_0 / 100)", 1e-300, 1e300
    )
    omega_base: int | None = _parameter(None, "ω_base: first ruin size (default: ⌈ln |V|⌉)", 1)
    shakes: int | None = _parameter(
        None,
        "most shakes tried for a local search. A number selects the search shakes "
        "(default: 4 there, and 1 in the paper's search)",
        1,
        100,
    )
    chain_nodes: int = _parameter(25, "nodes in the tree of one ejection chain", 1, 10_000)
    max_actions: int = _parameter(16_384, "most actions in one change", 2, 2**20)

    def __post_init__(self, _given: dict[str, object] | None) -> None:
        self._choose_search(_given or {})
        self._check_numbers()
        if self.search == "paper":
            self._refuse_what_the_paper_lacks()

    def _choose_search(self, given_before: dict[str, object]) -> None:
        copied = vars(self).pop("_copied")
        given = {name: getattr(self, name) for name in ("search", "shakes", "far_neighbors")}
        given |= {name: value for name, value in given_before.items() if name in copied}
        search = search_named(given, unsaid="paper").search
        if search not in SEARCHES:
            raise ValueError(f"search must be paper, shakes or extended, not {self.search!r}")
        said = {name: value for name, value in given.items() if value is not None}
        values = _DEFAULTS[search] | said | {"search": search}
        if search == "shakes" and given["search"] is None:  # as filo2x 0.2 understood it
            given |= {"search": "extended", "shakes": values["shakes"]}
        vars(self).update(values, _given=given)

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

    def _refuse_what_the_paper_lacks(self) -> None:
        for name, papers in _DEFAULTS["paper"].items():
            if (value := getattr(self, name)) != papers:
                cause = f"{name} must be {papers} in the paper's search, not {value}"
                raise ValueError(f"{cause}: leave it out, or choose another search")

    @property
    def is_strongest(self) -> bool:
        """For programs written for filo2x 0.2. Today, ask whether ``search`` is ``extended``."""
        return self.shakes is None

    @property
    def shake_count(self) -> int:
        """For programs written for filo2x 0.2. Today, read ``shakes``."""
        return self.shakes or DEFAULT_SHAKES

    def near_count(self, size: int) -> int:
        """n_nn on |V| vertices. The other searches keep fewer on a large problem."""
        usual = 1500 if self.search == "paper" else max(1_500_000 // size, 100)
        return min(self.neighbors or usual, size - 1)

    def second_round_count(self, size: int) -> int:
        """How many starts of routes savings tries for each end. With full lists it needs none."""
        return self.far_neighbors if self.near_count(size) < size - 1 else 0

    def active_count(self, gamma: float) -> int:
        """How many of a vertex's nearest neighbours a sparsification factor γ selects."""
        return math.floor(gamma * self.granular_neighbors + 0.5)
