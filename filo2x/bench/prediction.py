"""Speed-ups that the machine has too few cores to show, from ``filo2x.stepping``'s timing model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean, geometric_mean

from filo2x.bench.markup import Table, number
from filo2x.bench.paper import paper_set
from filo2x.bench.rows import Case, Row, Setting
from filo2x.bench.study import Study, concurrency, family, geomean, is_imitated, phase
from filo2x.stepping import StageTimes

MOST_SOLVERS = 15


@dataclass(frozen=True)
class Forecast:
    """Core optimisation's speed-up on one set, for one number of solvers."""

    set: str
    family: Setting
    solvers: int
    instances: int
    generation: float
    synchronization: float
    discard_rate: float
    predicted: float
    measured: float | None


def algorithm_seconds(row: Row) -> float:
    """What the paper times. It leaves out starting Python, loading the core and reading."""
    phases = ("preprocess", "construction", "routemin", "coreopt")
    return sum(row.seconds.get(name, 0.0) for name in phases)


def imitated_sync_share(row: Row) -> float | None:
    """x s / (g + x s) for the x solvers that a lag stands for, from the share on its threads."""
    if row.sync_share is None:
        return None
    synchronization = row.sync_share * concurrency(row.setting) / row.setting.solvers
    return synchronization / (1 - row.sync_share + synchronization)


def _seconds_saved(row: Row) -> float | None:
    """If the solvers that one thread imitated had shared its core optimisation."""
    if row.sync_share is None or row.setting.solvers > 1 or not row.setting.does_fixed_work:
        return None
    solvers = concurrency(row.setting)
    return row.seconds.get("coreopt", 0.0) * (1 - row.sync_share) * (1 - 1 / solvers)


def team_wall(row: Row) -> float | None:
    """The whole process with the solvers that the setting stands for: predicted, if imitated."""
    if not is_imitated(row.setting):
        return row.wall_seconds
    saved = _seconds_saved(row)
    return None if saved is None or row.wall_seconds is None else row.wall_seconds - saved


def _predicted_speedup(row: Row) -> float | None:
    """One solver would not have spent the time that went to discarded changes."""
    saved, whole = _seconds_saved(row), algorithm_seconds(row)
    if saved is None or row.discard_rate is None or not whole:
        return None
    return (whole - row.seconds.get("coreopt", 0.0) * row.discard_rate) / (whole - saved)


def algorithm_speedup(study: Study, setting: Setting, case: Case) -> float | None:
    """Of all the phases together: predicted, if the solvers are imitated."""
    if is_imitated(setting):
        return study.mean(_predicted_speedup, setting, case)
    if not setting.does_fixed_work:
        return None
    return study.ratio(algorithm_seconds, family(setting), setting, case)


def forecasts(study: Study) -> list[Forecast]:
    """One for each measured lag L, which stands for L + 1 solvers."""
    found = []
    for name, cases in study.sets.items():
        settings = study.settings(cases)
        lagged = [s for s in settings if s.lag is not None and s.lag < MOST_SOLVERS]
        for base, lag in dict.fromkeys((family(s), s.lag or 0) for s in lagged):
            kin = [setting for setting in settings if family(setting) == base]
            inputs = {
                case: (times, fmean(rates))
                for case in cases
                if (times := _stage_times(_runs(study, kin, case)))
                and (rates := _discard_rates(_runs(study, kin, case), lag))
            }
            if not inputs:
                continue
            real, pairs = replace(base, solvers=lag + 1), inputs.values()
            ratios = [study.ratio(phase("coreopt"), base, real, case) for case in inputs]
            fits = all(_fits(row) for case in inputs for row in study.runs(real, case).values())
            found.append(
                Forecast(
                    name,
                    base,
                    lag + 1,
                    len(inputs),
                    fmean(times.generation for times, _ in pairs),
                    fmean(times.synchronization for times, _ in pairs),
                    fmean(rate for _, rate in pairs),
                    geometric_mean(times.speedup(lag + 1, rate) for times, rate in pairs),
                    geomean(ratios) if all(ratios) and fits and base.does_fixed_work else None,
                )
            )
    return found


def _runs(study: Study, settings: Sequence[Setting], case: Case) -> list[Row]:
    return [row for setting in settings for row in study.runs(setting, case).values()]


def _fits(row: Row) -> bool:
    cores = row.hardware.get("cores")
    return isinstance(cores, int) and row.setting.solvers <= cores


def _discard_rates(rows: Sequence[Row], lag: int) -> list[float]:
    return [r.discard_rate for r in rows if r.setting.lag == lag and r.discard_rate is not None]


def _stage_times(rows: Sequence[Row]) -> StageTimes | None:
    """From the runs in which no solver waits, for a core or for a turn, and of those the widest.

    Each of x solvers processes every change, and generates one in x of them.
    """
    usable = [
        row
        for row in rows
        if _fits(row) and (row.setting.lag is None or row.setting.solvers == 1)
        if row.iterations and row.seconds.get("coreopt") and 0 <= (row.sync_share or 0) < 1
    ]
    if not usable:
        return None

    def merit(row: Row) -> tuple[int, bool]:
        return row.setting.solvers, row.setting.lag is None

    best, generation, synchronization = max(map(merit, usable)), [], []
    for row in usable:
        if merit(row) == best:
            per_change = row.seconds["coreopt"] / ((row.iterations or 0) + (row.discarded or 0))
            synchronization.append(per_change * (row.sync_share or 0))
            generation.append((per_change - synchronization[-1]) * row.setting.solvers)
    return StageTimes(fmean(generation), fmean(synchronization))


def prediction_table(study: Study) -> Table:
    body = [
        [
            *(item.set, study.name(item.family, width=False)),
            *(str(item.solvers), str(item.instances)),
            *(number(1e6 * seconds, 1) for seconds in (item.generation, item.synchronization)),
            *map(number, (100 * item.discard_rate, item.predicted, item.measured)),
            number(paper_set(study.sets[item.set]).coreopt.get(item.solvers)),
        ]
        for item in forecasts(study)
    ]
    return Table(
        "Predicted speed-up of core optimisation",
        "**A prediction, not a measurement:** x (1 − d)(g + s) / (g + x s) for x solvers, as a "
        "geometric mean over instances. g and s are the measured times to generate and to "
        "synchronise one change, and d is the measured share of discards at lag x − 1. The model "
        "gives each solver a core, and leaves out contention for memory. *Paper* is from the "
        "paper's Table 2, for its set that is nearest in size.",
        [
            *("Set", "Setting", "Solvers", "Instances", "g, µs", "s, µs", "d %"),
            *("Predicted ×", "Measured ×", "Paper ×"),
        ],
        body,
    )
