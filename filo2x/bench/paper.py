"""What the paper measured, to stand beside the reader's results."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from filo2x.bench.rows import Case

PUBLISHED_ITERATIONS = 100_000
"""Of the standard runs, from which FILO2's published gaps come."""


@dataclass(frozen=True)
class PaperSet:
    """The figures of one data set, by the number of solvers."""

    name: str
    preprocessing: dict[int, float]
    """Speed-ups, from Table 2."""
    coreopt: dict[int, float]
    synchronization: dict[int, float]
    """In per cent, from Table 3."""
    discards: tuple[int, float]
    """Solvers, and the median in per cent. The text of section 6.2 gives only this one."""


def _by_solvers(*values: float) -> dict[int, float]:
    return dict(zip((*range(2, 11), 15), values, strict=False))


_X = PaperSet(
    "X",
    _by_solvers(1.51, 1.95, 2.36, 2.73, 3.10, 3.44, 3.81, 4.02, 4.32),
    _by_solvers(1.73, 2.46, 3.14, 3.78, 4.30, 4.79, 5.25, 5.66, 6.00),
    _by_solvers(4, 6, 8, 10, 11, 13, 15, 17, 19),
    (10, 20),
)
_B = PaperSet(
    "B",
    _by_solvers(1.87, 2.76, 3.64, 4.49, 5.24, 6.08, 6.83, 7.61, 8.22, 11.92),
    _by_solvers(1.68, 2.40, 3.03, 3.64, 4.17, 4.74, 5.23, 5.67, 5.97, 7.34),
    _by_solvers(5, 7, 9, 11, 12, 14, 16, 18, 19),
    (10, 8),
)
_I = PaperSet(
    "I",
    _by_solvers(1.91, 2.88, 3.78, 4.70, 5.52, 6.50, 7.28, 8.27, 9.00, 13.49),
    _by_solvers(1.74, 2.48, 3.18, 3.81, 4.42, 5.04, 5.47, 6.06, 6.38, 8.27),
    _by_solvers(9, 13, 16, 19, 22, 25, 27, 30, 32),
    (15, 2),
)
_BETWEEN_X_AND_B = 2_000
_LARGEST_OF_B = 30_000


def paper_set(cases: Sequence[Case]) -> PaperSet:
    """The set that these instances belong to, or else the one that is nearest in size."""
    size = median(case.customers for case in cases)
    nearest = _X if size < _BETWEEN_X_AND_B else _B if size <= _LARGEST_OF_B else _I
    return {known.name: known for known in (_X, _B, _I)}.get(cases[0].set, nearest)
