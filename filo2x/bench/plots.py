"""The report's pictures, in the forms of the paper's, with a panel for each set."""

import itertools
import textwrap
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from statistics import fmean, median
from typing import Literal

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from filo2x.bench.comparison import comparisons
from filo2x.bench.figures import Picture, shortened
from filo2x.bench.markup import counted
from filo2x.bench.paper import PUBLISHED_ITERATIONS, paper_set
from filo2x.bench.prediction import algorithm_speedup, forecasts, team_wall
from filo2x.bench.rows import Case, Setting
from filo2x.bench.study import (
    Study,
    concurrency,
    discards,
    family,
    gap,
    geomean,
    is_imitated,
    mean,
    phase,
    wall,
)

Value = Callable[[Study, Setting, Case], float | None]
"""What a setting achieved on one instance."""

_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
"""Okabe and Ito's, for colour-blind readers. Markers differ too."""
_MARKERS = "osD^vP"


def _styles() -> Iterator[tuple[str, str]]:
    return zip(itertools.cycle(_COLOURS), itertools.cycle(_MARKERS))


def _label(study: Study, setting: Setting) -> str:
    name = study.legend(setting, width=False)
    if setting.lag is None:
        return name
    threads = f" on {setting.solvers} threads" if setting.solvers > 1 else ""
    return f"{name}, solvers imitated by a lag{threads}"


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
        whole = [s for s in series if len(study.means(team_wall, s, widest)) == len(widest) > 0]
        x, y = ([fmean(study.means(m, s, widest)) for s in whole] for m in (team_wall, gap))
        if whole:
            label, is_predicted = _label(study, series[0]), any(map(is_imitated, whole))
            label += ", predicted time" if is_predicted else ""
            fill: Literal["none", "full"] = "none" if is_predicted else "full"
            ax.plot(x, y, marker, color=colour, fillstyle=fill, label=label)
            all_seconds += x
        for setting, point in zip(whole, zip(x, y, strict=True), strict=True):
            if setting.program == "filo2x":
                text = str(concurrency(setting))
                ax.annotate(text, point, (4, 4), textcoords="offset points", color=colour)
    published = [case.published_gap for case in widest]
    if published and None not in published:
        label = f"FILO2 as published, {PUBLISHED_ITERATIONS:,} iterations"
        ax.axhline(mean(published) or 0, color="grey", linestyle=":", label=label)
    _scale_x(ax, all_seconds)
    ax.margins(0.1)
    ax.set(xlabel="Mean seconds, whole process", ylabel="Mean gap (%)")
    ax.set_title(counted(len(widest), "instance"), loc="right", fontsize="small")


def _against_filo2(ax: Axes, study: Study, cases: Sequence[Case]) -> None:
    styles = _styles()
    for setting in study.settings(cases):
        peer = study.filo2_for(setting)
        if peer is not None and setting.does_fixed_work and setting.lag is None:
            points = [(c.customers, r) for c in cases if (r := study.ratio(wall, peer, setting, c))]
            if points:
                colour, marker = next(styles)
                label = study.legend(setting)
                ax.plot(*zip(*points, strict=True), marker, color=colour, label=label)
    if ax.has_data():
        ax.axhline(1, color="grey", linestyle=":", label="As fast as FILO2")
    _scale_x(ax, [case.customers for case in cases])
    ax.set(xlabel="Customers", ylabel="FILO2's time over ours, whole process")
    ax.set_ylim(bottom=0)


def _discard_rate(study: Study, setting: Setting, case: Case) -> float | None:
    return study.mean(discards, setting, case)


def _parallel_series(
    study: Study, cases: Sequence[Case], value: Value
) -> list[tuple[str, dict[int, dict[Case, float]]]]:
    """Each series' label, and its values by the number of solvers and by instance."""
    found = []
    for series in _series(study, cases):
        values = {
            setting: {case: v for case in cases if (v := value(study, setting, case)) is not None}
            for setting in series
            if concurrency(setting) > 1
        }
        if shown := [setting for setting in values if values[setting]]:
            is_predicted = value is algorithm_speedup and any(map(is_imitated, shown))
            label = _label(study, shown[0]) + (", predicted" if is_predicted else "")
            found.append((label, {concurrency(setting): values[setting] for setting in shown}))
    return found


def _boxes_by_solvers(ax: Axes, study: Study, cases: Sequence[Case], value: Value) -> None:
    groups = _parallel_series(study, cases, value)
    for at, ((label, series), (colour, marker)) in enumerate(zip(groups, _styles(), strict=False)):
        step = 0.7 / len(groups)
        places = [solvers + step * (at - (len(groups) - 1) / 2) for solvers in series]
        spreads = [list(values.values()) for values in series.values()]
        line = {"color": colour}
        ax.boxplot(
            spreads,
            positions=places,
            widths=0.8 * step,
            manage_ticks=False,
            boxprops=line,
            whiskerprops=line,
            capprops=line,
            medianprops=line,
            flierprops={"markeredgecolor": colour, "markersize": 3},
        )
        ax.plot(places, list(map(median, spreads)), marker, color=colour, markersize=4, label=label)
    ax.xaxis.set_major_locator(MaxNLocator(15, integer=True, min_n_ticks=1))
    ax.set_xlabel("Solvers, or lag + 1")


def _medians_by_routes(ax: Axes, study: Study, cases: Sequence[Case], value: Value) -> None:
    groups = _parallel_series(study, cases, value)
    for (name, series), (colour, marker) in zip(groups, _styles(), strict=False):
        points = [
            (case.least_routes, median(values[case] for values in series.values()))
            for case in cases
            if all(case in values for values in series.values())
        ]
        if points:
            low, high = min(series), max(series)
            label = f"{name}: {low} solvers" if low == high else f"{name}: {low} to {high} solvers"
            ax.plot(*zip(*points, strict=True), marker, color=colour, alpha=0.8, label=label)
    _scale_x(ax, [case.least_routes for case in cases])
    ax.set_xlabel("Routes: total demand over capacity")


def _speedup_spread(ax: Axes, study: Study, cases: Sequence[Case]) -> None:
    _boxes_by_solvers(ax, study, cases, algorithm_speedup)
    ax.set_ylabel("Overall speed-up")


def _speedup_against_routes(ax: Axes, study: Study, cases: Sequence[Case]) -> None:
    _medians_by_routes(ax, study, cases, algorithm_speedup)
    ax.set_ylabel("Overall speed-up, median")


def _discards_against_solvers(ax: Axes, study: Study, cases: Sequence[Case]) -> None:
    _boxes_by_solvers(ax, study, cases, _discard_rate)
    if ax.has_data():
        paper = paper_set(cases)
        ax.plot(*paper.discards, "*", color="black", label=f"The paper, set {paper.name}: median")
    ax.set_ylabel("Changes discarded (%)")


def _discards_against_routes(ax: Axes, study: Study, cases: Sequence[Case]) -> None:
    _medians_by_routes(ax, study, cases, _discard_rate)
    ax.set_ylabel("Changes discarded (%), median")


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
        _add_papers_speedups(ax, cases, max(item.solvers for item in items))


def _speedups(ax: Axes, study: Study, cases: Sequence[Case]) -> None:
    styles, most = _styles(), 0
    for series in _series(study, cases):
        points = {}
        for setting in series:
            if setting.lag is None and setting.does_fixed_work:
                ratios = (study.ratio(phase("coreopt"), family(setting), setting, c) for c in cases)
                if speedup := geomean(ratios):
                    points[setting.solvers] = speedup
        if len(points) > 1:
            colour, marker = next(styles)
            label, most = _label(study, series[0]), max(most, *points)
            ax.plot(list(points), list(points.values()), f"-{marker}", color=colour, label=label)
    if most:
        _add_papers_speedups(ax, cases, most)


def _add_papers_speedups(ax: Axes, cases: Sequence[Case], most_solvers: int) -> None:
    paper = paper_set(cases)
    points = [(1, 1.0), *((x, y) for x, y in paper.coreopt.items() if x <= most_solvers)]
    label = f"The paper, set {paper.name}"
    ax.plot(*zip(*points, strict=True), "-*", color="black", linewidth=0.8, label=label)
    ax.plot([1, most_solvers], [1, most_solvers], ":", color="grey", label="Linear speed-up")
    ax.xaxis.set_major_locator(MaxNLocator(15, integer=True, min_n_ticks=1))
    ax.set(xlabel="Solvers", ylabel="Speed-up of core optimisation")


def _differences(ax: Axes, study: Study, cases: Sequence[Case]) -> None:
    items = comparisons(study)
    if not items:
        return
    dots = [(x, at - 0.2) for at, item in enumerate(items) for x in item.by_instance.values()]
    label = "An instance, mean over seeds"
    ax.plot(*zip(*dots, strict=True), "o", color=_COLOURS[0], fillstyle="none", label=label)
    means = [item.difference for item in items]
    ax.plot(means, range(len(items)), "D", color="black", label="Mean, with its 95% interval")
    for at, item in enumerate(items):
        if item.verdict != "too few runs":
            ax.plot(item.interval, [at, at], "-|", color="black")
    ax.axvline(0, color="grey", linestyle=":")
    names = [shortened(item.name, 90) for item in items]
    contexts = [f"{item.conditions}, against {shortened(item.baseline, 90)}" for item in items]
    if len(set(contexts)) == 1:
        ax.set_title(textwrap.fill(contexts[0], 60), loc="right")
    else:
        names = [f"{name}. {context}" for name, context in zip(names, contexts, strict=True)]
    ax.set_yticks(range(len(items)), [textwrap.fill(name, 36) for name in names])
    ax.set(xlabel="Difference in cost (%); below 0 is better", ylim=(len(items) - 0.4, -0.7))


_OF_SPEEDUPS = (
    "The time is that of all phases from preprocessing on. Where a lag imitates the solvers, the "
    "speed-up is **predicted**, as if they had shared core optimisation and no other phase."
)

PICTURES = (
    Picture(
        "differences",
        "Differences from the baseline",
        "Runs are paired by instance and seed. A difference is significant if its interval leaves "
        "out 0. Too few runs give no interval.",
        _differences,
        by_set=False,
    ),
    Picture(
        "gap-against-time",
        "Gap against time",
        "After the paper's Figures 3 to 5. A number gives the solvers, or the lag + 1. Where one "
        "thread imitates them by a lag, the gap is measured, but the time is **predicted**, as if "
        "they had shared core optimisation. A setting is left out if it lacks some of the "
        "instances, or if its time cannot be predicted.",
        _gap_against_time,
    ),
    Picture(
        "against-filo2", "Speed against FILO2 by size", "A dot is an instance.", _against_filo2
    ),
    Picture(
        "speedup",
        "Speed-up against solvers",
        "Geometric means over instances, beside the means of the paper's Table 2.",
        _speedups,
    ),
    Picture(
        "speedup-spread",
        "Spread of the speed-up",
        "After the paper's Figure 6. A box spans the middle half of the instances, and its mark is "
        f"their median. {_OF_SPEEDUPS}",
        _speedup_spread,
    ),
    Picture(
        "speedup-against-routes",
        "Speed-up against routes",
        "After the paper's Figure 7, which has the routes on its vertical axis. A dot is an "
        f"instance's median over the numbers of solvers. {_OF_SPEEDUPS}",
        _speedup_against_routes,
    ),
    Picture(
        "discards-against-solvers",
        "Discards against solvers",
        "After the paper's Figure 8. A box spans the middle half of the instances.",
        _discards_against_solvers,
    ),
    Picture(
        "discards-against-routes",
        "Discards against routes",
        "After the paper's Figure 9, which has the routes on its vertical axis. A dot is an "
        "instance's median over the numbers of solvers.",
        _discards_against_routes,
    ),
    Picture(
        "predicted-speedup",
        "Predicted speed-up",
        "The dashed lines are the model's, not measurements.",
        _prediction,
    ),
)
