"""The report's pictures, in the forms of the paper's, with a panel for each set."""

import io
import itertools
import math
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import fmean, median

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from filo2x.bench.markup import one_line
from filo2x.bench.prediction import forecasts
from filo2x.bench.rows import Case, Setting
from filo2x.bench.study import Study, concurrency, discards, family, gap, mean, wall

_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
"""Okabe and Ito's, for colour-blind readers. Markers differ too."""
_MARKERS = "osD^vP"
_MOST_COLUMNS = 3


@dataclass(frozen=True)
class Picture:
    file: str
    title: str
    note: str
    draw: Callable[[Axes, Study, Sequence[Case]], None]
    """Draws one set, or leaves the axes empty."""

    def png(self, study: Study) -> bytes | None:
        """None if the rows hold nothing to show."""
        # Names are the user's text: a dollar sign is no formula, and a missing glyph no fault.
        with matplotlib.rc_context({"text.parse_math": False, "text.usetex": False}):
            sets = {name: cases for name, cases in study.sets.items() if self._shows(study, cases)}
            if not sets:
                return None
            columns = min(len(sets), _MOST_COLUMNS)
            rows = math.ceil(len(sets) / columns)
            figure = Figure(figsize=(1 + 5.2 * columns, 4.6 * rows), layout="constrained")
            figure.suptitle(self.title)
            for at, (name, cases) in enumerate(sets.items(), 1):
                ax = figure.add_subplot(rows, columns, at)
                ax.set_title(_short(name), loc="left", fontweight="bold")
                ax.grid(alpha=0.25)
                self.draw(ax, study, cases)
                ax.legend(fontsize="small", loc="upper left", bbox_to_anchor=(0, -0.16))
            content = io.BytesIO()
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Glyph .* missing")
                figure.savefig(content, format="png", dpi=120)
        return content.getvalue()

    def _shows(self, study: Study, cases: Sequence[Case]) -> bool:
        trial = Figure().add_subplot()
        self.draw(trial, study, cases)
        return trial.has_data()


def _short(text: str, most: int = 60) -> str:
    text = one_line(text)
    return text if len(text) <= most else f"{text[: most // 2]}…{text[-most // 2 :]}"


def _styles() -> Iterator[tuple[str, str]]:
    return zip(itertools.cycle(_COLOURS), itertools.cycle(_MARKERS))


def _label(study: Study, setting: Setting) -> str:
    name = _short(study.name(setting, width=False))
    if setting.lag is None:
        return name
    return f"{name}, by lag" + (f" on {setting.solvers} threads" if setting.solvers > 1 else "")


def _series(study: Study, cases: Sequence[Case]) -> list[list[Setting]]:
    """Settings that differ only in the solvers that they have or imitate."""
    series: dict[Setting, list[Setting]] = defaultdict(list)
    for setting in study.settings(cases):
        series[family(setting) if setting.lag is None else replace(setting, lag=0)].append(setting)
    return list(series.values())


def _scale_x(ax: Axes, values: Sequence[float]) -> None:
    """Logarithmic over a wide range, and with plain numbers."""
    if values and min(values) > 0 and max(values) > 10 * min(values):
        ax.set_xscale("log")
        steps = (1.0, 2.0, 5.0) if max(values) < 300 * min(values) else (1.0,)
        ax.xaxis.set_major_locator(LogLocator(subs=steps))
        ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
        ax.xaxis.set_minor_formatter(NullFormatter())


def _gap_against_time(ax: Axes, study: Study, cases: Sequence[Case]) -> None:
    rated = [case for case in cases if case.best_known]
    # Means over different instances must not share a picture.
    widest = max(
        ([case for case in rated if study.runs(s, case)] for s in study.settings(cases)), key=len
    )
    all_seconds = []
    for series, (colour, marker) in zip(_series(study, widest), _styles(), strict=False):
        whole = [s for s in series if all(study.runs(s, case) for case in widest)]
        x, y = ([fmean(study.means(m, s, widest)) for s in whole] for m in (wall, gap))
        if whole:
            ax.plot(x, y, marker, color=colour, label=_label(study, series[0]))
            all_seconds += x
        for setting, point in zip(whole, zip(x, y, strict=True), strict=True):
            if setting.program == "filo2x":
                text = str(concurrency(setting))
                ax.annotate(text, point, (4, 4), textcoords="offset points", color=colour)
    published = [case.published_gap for case in widest]
    if published and None not in published:
        ax.axhline(mean(published) or 0, color="grey", linestyle=":", label="FILO2, published")
    _scale_x(ax, all_seconds)
    ax.margins(0.1)
    ax.set(xlabel="Mean seconds, whole process", ylabel="Mean gap (%)")
    ax.set_title(f"instances: {len(widest)}", loc="right", fontsize="small")


def _against_filo2(ax: Axes, study: Study, cases: Sequence[Case]) -> None:
    styles = _styles()
    for setting in study.settings(cases):
        peer = study.filo2_for(setting)
        if peer is not None and setting.does_fixed_work and setting.lag is None:
            points = [(c.customers, r) for c in cases if (r := study.ratio(wall, peer, setting, c))]
            if points:
                colour, marker = next(styles)
                label = _short(study.name(setting))
                ax.plot(*zip(*points, strict=True), marker, color=colour, label=label)
    if ax.has_data():
        ax.axhline(1, color="grey", linestyle=":", label="as fast as FILO2")
    _scale_x(ax, [case.customers for case in cases])
    ax.set(xlabel="Customers", ylabel="FILO2's time over ours, whole process")
    ax.set_ylim(bottom=0)


def _parallel_series(study: Study, cases: Sequence[Case]) -> list[list[Setting]]:
    parallel = (
        [s for s in series if concurrency(s) > 1 and study.means(discards, s, cases)]
        for series in _series(study, cases)
    )
    return [series for series in parallel if series]


def _discards_against_solvers(ax: Axes, study: Study, cases: Sequence[Case]) -> None:
    groups = _parallel_series(study, cases)
    for at, (series, (colour, marker)) in enumerate(zip(groups, _styles(), strict=False)):
        step = 0.7 / len(groups)
        places = [concurrency(s) + step * (at - (len(groups) - 1) / 2) for s in series]
        rates = [study.means(discards, setting, cases) for setting in series]
        line = {"color": colour}
        ax.boxplot(
            rates,
            positions=places,
            widths=0.8 * step,
            manage_ticks=False,
            boxprops=line,
            whiskerprops=line,
            capprops=line,
            medianprops=line,
            flierprops={"markeredgecolor": colour, "markersize": 3},
        )
        medians, label = [median(values) for values in rates], _label(study, series[0])
        ax.plot(places, medians, marker, color=colour, markersize=4, label=label)
    ax.xaxis.set_major_locator(MaxNLocator(15, integer=True, min_n_ticks=1))
    ax.set(xlabel="Solvers, or lag + 1", ylabel="Changes discarded (%)")


def _discards_against_routes(ax: Axes, study: Study, cases: Sequence[Case]) -> None:
    for series, (colour, marker) in zip(_parallel_series(study, cases), _styles(), strict=False):
        points = []
        for case in cases:
            rates = [rate for setting in series for rate in study.means(discards, setting, [case])]
            if len(rates) == len(series):
                points.append((case.least_routes, median(rates)))
        if points:
            low, high = concurrency(series[0]), concurrency(series[-1])
            solvers = f"{low}" if low == high else f"{low} to {high}"
            label = f"{_label(study, series[0])}: {solvers} solvers"
            ax.plot(*zip(*points, strict=True), marker, color=colour, alpha=0.8, label=label)
    _scale_x(ax, [case.least_routes for case in cases])
    ax.set(xlabel="Routes: total demand over capacity", ylabel="Changes discarded (%), median")


def _prediction(ax: Axes, study: Study, cases: Sequence[Case]) -> None:
    items = [item for item in forecasts(study) if item.set == cases[0].set]
    families = dict.fromkeys(item.family for item in items)
    for base, (colour, marker) in zip(families, _styles(), strict=False):
        name = _label(study, base)
        own = sorted((item for item in items if item.family == base), key=lambda i: i.solvers)
        x, y = [item.solvers for item in own], [item.predicted for item in own]
        ax.plot(x, y, f"--{marker}", color=colour, fillstyle="none", label=f"{name}, predicted")
        if real := [(item.solvers, item.measured) for item in own if item.measured]:
            ax.plot(*zip(*real, strict=True), marker, color=colour, label=f"{name}, measured")
    if items:
        ends = [1, max(item.solvers for item in items)]
        ax.plot(ends, ends, ":", color="grey", label="linear")
    ax.xaxis.set_major_locator(MaxNLocator(15, integer=True, min_n_ticks=1))
    ax.set(xlabel="Solvers", ylabel="Speed-up of core optimisation")


PICTURES = (
    Picture(
        "gap-against-time.png",
        "Gap against time",
        "As in the paper's Figures 3 to 5. A number gives the solvers, or the lag + 1. A setting "
        "that lacks some of the instances is left out.",
        _gap_against_time,
    ),
    Picture(
        "against-filo2.png", "Speed against FILO2 by size", "A dot is an instance.", _against_filo2
    ),
    Picture(
        "discards-against-solvers.png",
        "Discards against solvers",
        "As in the paper's Figure 8. A box spans the middle half of the instances.",
        _discards_against_solvers,
    ),
    Picture(
        "discards-against-routes.png",
        "Discards against routes",
        "After the paper's Figure 9. A dot is an instance's median over the numbers of solvers.",
        _discards_against_routes,
    ),
    Picture(
        "predicted-speedup.png",
        "Predicted speed-up",
        "The dashed lines are the model's, not measurements.",
        _prediction,
    ),
)
