"""Draw the picture of docs/performance.md from a campaign's rows.

python -m site_tools.gap_plot bench.jsonl
"""

import sys
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from filo2x.bench import read_rows
from filo2x.bench.rows import Row, Setting

from . import ROOT

_LINES = {
    ("filo2x", 2): ("filo2x, 2 solvers", "#0072b2", "o-"),
    ("filo2x", 1): ("filo2x, 1 solver", "#0072b2", "o--"),
    ("filo2", 1): ("FILO2", "#d55e00", "s--"),
    ("ailsii", 1): ("AILS-II", "#009e73", "^--"),
    ("pyvrp", 1): ("PyVRP", "#cc79a7", "D--"),
}


def curve(rows: Sequence[Row], program: str, solvers: int) -> list[tuple[float, float]]:
    """The mean seconds and gap of each setting that has every instance. filo2x's have a limit."""
    runs: dict[Setting, list[tuple[str, float, float]]] = defaultdict(list)
    for row in rows:
        setting = row.setting
        is_wanted = (setting.program, setting.solvers) == (program, solvers)
        is_wanted &= program != "filo2x" or setting.time_limit is not None
        if is_wanted and row.gap is not None and row.wall_seconds is not None:
            runs[setting].append((row.instance.name, row.wall_seconds, row.gap))
    names = {row.instance.name for row in rows}
    whole = [group for group in runs.values() if {run[0] for run in group} == names]
    return sorted((fmean(r[1] for r in group), fmean(r[2] for r in group)) for group in whole)


def draw(rows: Sequence[Row]) -> Figure:
    sets = list(dict.fromkeys(row.instance.set for row in rows))
    figure = Figure(figsize=(4.6 * len(sets), 4.2), layout="constrained")
    for at, name in enumerate(sets, 1):
        ax, own = figure.add_subplot(1, len(sets), at), [r for r in rows if r.instance.set == name]
        for key, (label, colour, style) in _LINES.items():
            points = curve(own, *key)
            ax.plot([x for x, _ in points], [y for _, y in points], style, c=colour, label=label)
        sizes = sorted({row.instance.name: row.instance.customers for row in own}.values())
        ax.set_title(f"{len(sizes)} of {name}, with {sizes[0]:,} to {sizes[-1]:,} customers")
        ax.set(xscale="log", yscale="log", xlabel="Seconds, whole process", ylabel="Mean gap (%)")
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_locator(LogLocator(subs=(1.0, 2.0, 3.0, 5.0)))
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            axis.set_minor_formatter(NullFormatter())
        ax.grid(alpha=0.25)
    figure.legend(handles=figure.axes[0].lines, loc="outside lower center", ncols=5, frameon=False)
    return figure


if __name__ == "__main__":
    draw(read_rows(sys.argv[1])).savefig(ROOT / "docs/images/gap-against-time.png", dpi=130)
