"""Is it better? The difference of a setting from its baseline, as numbers and as a sentence."""

import math
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any, Literal

from filo2x.bench import baselines
from filo2x.bench.markup import Table, counted, number, one_line
from filo2x.bench.rows import Row, Setting
from filo2x.bench.signflip import fewest_differences, sign_flip
from filo2x.bench.study import Study, geomean, phase

LEVEL = 0.05
"""Two-sided, and so the same as the paper's 0.025 on each side."""


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """How a setting's costs differ from its baseline's. Printing it gives one sentence."""

    name: str
    baseline: str
    difference: float
    """The mean difference in cost, in per cent. Below 0 is better."""
    interval: tuple[float, float]
    """Of ``difference``, with 95% confidence for all comparisons together. Too few runs give
    minus and plus infinity."""
    p_value: float
    """Two-sided, and multiplied by the number of comparisons (Bonferroni)."""
    comparisons: int
    """How many were made together."""
    unit: Literal["instances", "runs"]
    """What the test counted. Under ``runs``, the result holds only for the instances given."""
    by_instance: dict[str, float] = field(repr=False)
    """Each instance's mean difference over the seeds, in per cent."""
    pairs: int
    """Pairs of runs, each with the same instance and seed."""
    speed: float | None
    """Iterations a second, over the baseline's."""
    rows: list[Row] = field(repr=False)
    """The runs of the setting and of its baseline, for ``write_report``."""
    conditions: str = field(repr=False)
    """The words that open the sentence, such as ``At equal time (10 s)``."""

    @property
    def significant(self) -> bool:
        """Whether the interval leaves out 0. It may be significantly worse."""
        return self.verdict in ("better", "worse")

    @property
    def verdict(self) -> Literal["better", "worse", "not significant", "too few runs"]:
        low, high = self.interval
        if math.isinf(high):
            return "too few runs"
        return "better" if high < 0 else "worse" if low > 0 else "not significant"

    def __str__(self) -> str:
        opening = f"{self.conditions}, the cost changes by {_percent(self.difference)}"
        opening += f" with {self.name} in place of {self.baseline}"
        facts = [f"{counted(self.pairs, 'pair')} of runs"]
        facts[0] += f" on {counted(len(self.by_instance), 'instance')}"
        if failed := sum(row.error is not None for row in self.rows):
            facts.append(f"{counted(failed, 'failed run')} left out, which may bias it")
        if self.comparisons > 1:
            facts.append(f"corrected for {self.comparisons} comparisons")
        if self.verdict == "too few runs":
            needed = fewest_differences(LEVEL / self.comparisons)
            ending = f"too few for an interval or a test of significance, which need {needed} pairs"
            return one_line(f"{opening} ({'; '.join(facts)}): {ending}.")
        facts.insert(0, f"95% interval {' to '.join(map(_percent, self.interval))}")
        ending = "the difference is not significant"
        if self.significant:
            ending = f"this is significantly {self.verdict}"
        if self.unit == "runs":
            ending += " on this instance" if len(self.by_instance) == 1 else " on these instances"
        p_value = "p < 0.001" if self.p_value < 0.001 else f"p = {self.p_value:.3f}"
        caveat = ", and others may differ" if self.unit == "runs" else ""
        return one_line(f"{opening} ({'; '.join(facts)}): {ending} ({p_value}){caveat}.")

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """A notebook's cell shows the sentence."""
        printer.text(str(self))


def _percent(value: float) -> str:
    return f"{number(value, 3, '+')}%"


def comparisons(study: Study) -> list[Comparison]:
    """For each setting with rules, or for every setting if a baseline is named. New rules last."""
    tested = {
        (setting, base): differences
        for setting, base in baselines.pairs(study.settings(study.cases), study.baseline)
        if setting.rules or study.baseline is not None
        if (differences := _differences(study, setting, base))
    }
    by_age = list(dict.fromkeys(row.setting for row in study.rows))
    by_age.sort(key=lambda setting: bool(setting.rules))
    return [
        _comparison(study, *pair, tested[pair], len(tested))
        for pair in sorted(tested, key=lambda pair: by_age.index(pair[0]))
    ]


def _differences(study: Study, setting: Setting, base: Setting) -> dict[str, list[float]]:
    """By instance, one for each seed that both have run."""
    found = {}
    for case in study.cases:
        ours, theirs = study.runs(setting, case), study.runs(base, case)
        seeds = sorted(ours.keys() & theirs.keys())
        costs = [(ours[seed].cost or 0, theirs[seed].cost or 0) for seed in seeds]
        if costs and (scale := case.best_known or fmean(cost for _, cost in costs)):
            found[case.name] = [100 * (cost - other) / scale for cost, other in costs]
    return found


def _comparison(
    study: Study, setting: Setting, base: Setting, differences: dict[str, list[float]], count: int
) -> Comparison:
    """Seeds of one instance say little about other instances, so an instance counts once.

    Too few instances allow only a claim about themselves, for which each pair of runs counts.
    """
    by_instance = {name: fmean(values) for name, values in differences.items()}
    by_run = [value for values in differences.values() for value in values]
    is_general = len(by_instance) >= fewest_differences(LEVEL / count)
    units = list(by_instance.values()) if is_general else by_run
    p_value, interval = sign_flip(units, LEVEL / count)
    return Comparison(
        name=study.subject(setting),
        baseline=study.subject(base),
        difference=fmean(units),
        interval=interval,
        p_value=min(p_value * count, 1.0),
        comparisons=count,
        unit="instances" if is_general else "runs",
        by_instance=by_instance,
        pairs=len(by_run),
        speed=geomean(study.ratio(_pace, setting, base, case) for case in study.cases),
        rows=[row for row in study.rows if row.setting in (setting, base)],
        conditions=_conditions(setting, base),
    )


def _pace(row: Row) -> float | None:
    seconds = phase("coreopt")(row)
    return row.iterations / seconds if row.iterations and seconds else None


def _conditions(setting: Setting, base: Setting) -> str:
    if setting.equal_time or base.equal_time:
        is_equal = not any(s.program == "filo2x" and s.does_fixed_work for s in (setting, base))
        return "At equal time" if is_equal else "At unequal time and iterations"
    if setting.time_limit is None:
        return f"At equal iterations ({setting.iterations or 0:,}), not equal time"
    if setting.iterations is None:
        return f"At equal time ({setting.time_limit:g} s)"
    return f"Within {setting.time_limit:g} s and {setting.iterations:,} iterations"


def differences_table(study: Study) -> Table:
    body = []
    for item in comparisons(study):
        ends = [end if math.isfinite(end) else None for end in item.interval]
        body.append(
            [
                *(item.name, item.baseline, item.verdict, item.unit),
                *(number(len(item.by_instance), 0), number(item.pairs, 0)),
                *(number(value, 3, "+") for value in (item.difference, *ends)),
                *(f"{item.p_value:.2g}", number(item.speed)),
            ]
        )
    return Table(
        "Differences from the baseline",
        "Runs are paired by instance and seed. A difference is in per cent of the best known cost, "
        "or else of the baseline's, and below 0 is better. The 95% interval and p come from a "
        "paired randomisation test, with Bonferroni's correction for the lines of this table. A "
        "test *over runs* holds only for these instances. *Speed* is iterations a second, over the "
        "baseline's.",
        [
            *("Setting", "Baseline", "Verdict", "Test over", "Instances", "Pairs"),
            *("Difference %", "From", "To", "p", "Speed ×"),
        ],
        body,
        text_columns=4,
    )
