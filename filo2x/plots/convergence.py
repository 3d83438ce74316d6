"""The best cost over the course of one run or several."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from filo2x.display.geometry import PALETTE
from filo2x.display.markup import counted, shortened
from filo2x.errors import InputError
from filo2x.model.ranges import require_number
from filo2x.plots.canvas import axes_for, finished
from filo2x.result import Result
from filo2x.system.files import FilePath

History = Sequence[Sequence[float]]
_DASHES = ("solid", "dashed", "dashdot", "dotted")


def plot_convergence(
    results: Result | Sequence[Result] | Mapping[Any, Result | History],
    path: FilePath | None = None,
    ax: Axes | None = None,
    *,
    x: Literal["iterations", "seconds"] = "iterations",
    best_known: float | None = None,
) -> Axes:
    """Draw the best cost of core optimisation as it falls.

    Args:
        results: A result, several, or a dictionary from labels to results or their histories.
        path: A picture file to write.
        ax: Axes to draw on.
        x: What runs along the bottom.
        best_known: A cost to compare with. The curves then show the gap to it, in per cent.
    """
    if x not in ("iterations", "seconds"):
        raise InputError(f"x must be 'iterations' or 'seconds', not {x!r}")
    if best_known is not None:
        require_number("best_known", best_known, 1e-300, 1e300)
    curves = _curves(results)
    ax = axes_for(path, ax, (6.4, 3.6))
    lines = []
    for number, (_, history) in enumerate(curves, len(ax.lines)):
        costs = history[:, 2] if best_known is None else 100 * (history[:, 2] / best_known - 1)
        color, dashes = PALETTE[number % len(PALETTE)], _DASHES[number % len(_DASHES)]
        along = history[:, int(x == "seconds")]
        lines += ax.step(along, costs, where="post", color=color, linestyle=dashes)
    if not isinstance(results, Result):
        legend = ax.legend(lines, ["run"] * len(lines), frameon=False)
        # Set afterwards, because a legend would skip a label that starts with an underscore.
        for entry, (label, _) in zip(legend.get_texts(), curves, strict=True):
            entry.set(text=label, parse_math=False, usetex=False)
    ax.set_xlabel("Iterations" if x == "iterations" else "Seconds of core optimisation")
    ax.set_ylabel("Best cost" if best_known is None else "Gap to the best known (%)")
    ax.ticklabel_format(useOffset=False)
    ax.spines[["top", "right"]].set_visible(False)
    return finished(ax, path)


def _curves(results: object) -> list[tuple[str, NDArray[np.float64]]]:
    runs = [results] if isinstance(results, Result) else results
    if isinstance(runs, Mapping) and runs:
        return [(shortened(str(label)), _history(run)) for label, run in runs.items()]
    if isinstance(runs, Sequence) and runs and all(isinstance(run, Result) for run in runs):
        return [(f"{counted(r.solvers, 'solver')}, seed {r.seed}", _history(r)) for r in runs]
    raise InputError("give a Result, a list of them, or a dictionary from labels to results")


def _history(run: Any) -> NDArray[np.float64]:
    try:
        points = np.array(run.history if isinstance(run, Result) else run, dtype=np.float64)
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.ndim != 2 or points.shape[1] != 3:
        raise InputError("a history must list points of (iteration, seconds, best cost)")
    return points
