"""Rows arranged for comparison. Two settings are only ever compared on the runs that they share."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from statistics import fmean, geometric_mean

from filo2x.bench.baselines import require_baseline, version_of
from filo2x.bench.instances import natural_order
from filo2x.bench.markup import counted
from filo2x.bench.rows import Case, Row, Setting

Measure = Callable[[Row], float | None]
_PROGRAMS = {"filo2": "FILO2", "filo2x": "filo2x", "pyvrp": "PyVRP", "ailsii": "AILS-II"}
_SEARCHES = {
    "paper": "the paper's search",
    "shakes": "shakes search",
    "extended": "extended search",
}


def gap(row: Row) -> float | None:
    return row.gap


def wall(row: Row) -> float | None:
    return row.wall_seconds


def megabytes(row: Row) -> float | None:
    return None if row.peak_bytes is None else row.peak_bytes / 1e6


def discards(row: Row) -> float | None:
    return None if row.discard_rate is None else 100 * row.discard_rate


def phase(name: str) -> Measure:
    return lambda row: row.seconds.get(name)


def mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def geomean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value]
    return geometric_mean(known) if known else None


def concurrency(setting: Setting) -> int:
    """The solvers that a run has, or imitates by its lag."""
    return setting.solvers if setting.lag is None else setting.lag + 1


def is_imitated(setting: Setting) -> bool:
    """Whether its times are those of another number of threads than it stands for."""
    return setting.solvers != concurrency(setting)


def family(setting: Setting) -> Setting:
    """The same setting on one solver, with no lag."""
    return replace(setting, solvers=1, lag=None)


def _order(setting: Setting) -> tuple[object, ...]:
    return (
        (setting.equal_time, setting.time_limit or 0, setting.iterations or 0),
        (setting.program != "filo2", setting.program != "filo2x", setting.program),
        (setting.backend or "", setting.search != "paper", setting.search != "shakes"),
        (setting.label, sorted(setting.parameters.items())),
        (bool(setting.rules), setting.rules.get("name"), setting.rules.get("digest")),
        (-1 if setting.lag is None else setting.lag, setting.solvers),
    )


class Study:
    def __init__(self, rows: Sequence[Row], baseline: str | None = None) -> None:
        # The last word on an instance holds for all its rows, so that their gaps compare.
        cases: dict[str, Case] = {}
        for row in rows:
            if row.instance.best_known or not cases.get(row.instance.name, row.instance).best_known:
                cases[row.instance.name] = row.instance
        self.rows = [replace(row, instance=cases[row.instance.name]) for row in rows]
        self.failed = [row for row in self.rows if row.error is not None]
        self.done = [row for row in self.rows if row.error is None]
        self._runs: dict[tuple[Setting, str], dict[int, Row]] = defaultdict(dict)
        for row in self.done:
            self._runs[row.setting, row.instance.name][row.seed] = row
        self.sets: dict[str, list[Case]] = {}
        solved = {row.instance for row in self.done}
        for case in sorted(solved, key=lambda case: (case.set, natural_order(case.name))):
            self.sets.setdefault(case.set, []).append(case)
        self.cases = [case for members in self.sets.values() for case in members]
        self._settings = sorted({row.setting for row in rows}, key=_order)
        budgets = {(s.iterations, s.time_limit) for s in self._settings}
        self._several_budgets = len(budgets) > 1
        self._several_backends = len({s.backend for s in self._settings} - {None}) > 1
        self._several_searches = len({s.search for s in self._settings if s.backend}) > 1
        self._differ_only_in_rules = len({s.without_rules() for s in self._settings}) == 1
        versions = {version_of(s.rules): s.rules["name"] for s in self._settings if s.rules}
        self._versions_of = Counter(versions.values())
        self.baseline = baseline
        if baseline is not None:
            require_baseline(self._settings, baseline)

    def settings(self, cases: Sequence[Case]) -> list[Setting]:
        """Those that have a successful run on any of the cases."""
        return [s for s in self._settings if any(self.runs(s, case) for case in cases)]

    def runs(self, setting: Setting, case: Case) -> dict[int, Row]:
        """By seed."""
        return self._runs.get((setting, case.name), {})

    def mean(self, measure: Measure, setting: Setting, case: Case) -> float | None:
        return mean(map(measure, self.runs(setting, case).values()))

    def means(self, measure: Measure, setting: Setting, cases: Sequence[Case]) -> list[float]:
        """One for each case that has the measure."""
        values = (self.mean(measure, setting, case) for case in cases)
        return [value for value in values if value is not None]

    def paired(
        self, measure: Measure, first: Setting, second: Setting, case: Case
    ) -> tuple[float, float] | None:
        """The two settings' means over the seeds that both have run."""
        ours, theirs = self.runs(first, case), self.runs(second, case)
        seeds = sorted(ours.keys() & theirs.keys())
        a, b = (mean(measure(runs[seed]) for seed in seeds) for runs in (ours, theirs))
        return None if a is None or b is None else (a, b)

    def ratio(self, measure: Measure, top: Setting, bottom: Setting, case: Case) -> float | None:
        pair = self.paired(measure, top, bottom, case)
        return pair[0] / pair[1] if pair and min(pair) > 0 else None

    def filo2_for(self, setting: Setting) -> Setting | None:
        """The FILO2 setting with the same iterations, if it has been run."""
        peer = Setting(program="filo2", iterations=setting.iterations)
        fits = peer != setting and setting.time_limit is None
        return peer if fits and peer in self._settings else None

    def name(self, setting: Setting, *, width: bool = True) -> str:
        """Leaves out what all settings share, and on request the solvers and the lag."""
        words = [_PROGRAMS.get(setting.program, setting.program)]
        if setting.backend and (self._several_backends or setting.backend != "numba"):
            words.append(setting.backend)
        if setting.search and (self._several_searches or setting.search != "extended"):
            words.append(setting.search)
        if setting.label:
            words.append(f"[{setting.label}]")
        if setting.rules:
            words.append(f"rules={self._rules_name(setting)}")
        if width and setting.program == "filo2x":
            words.append(f"x={setting.solvers}")
            words += [] if setting.lag is None else [f"lag={setting.lag}"]
        words += [f"{name}={value}" for name, value in sorted(setting.parameters.items())]
        if self._several_budgets and setting.iterations is not None:
            words.append(f"{setting.iterations:,} it.")
        if setting.time_limit is not None:
            words.append(f"{setting.time_limit:g} s")
        return " ".join(words) + (" (equal time)" if setting.equal_time else "")

    def searches_sentence(self) -> str:
        """For every caption, because a table or a figure is often copied alone."""
        ran = dict.fromkeys(s.search for s in self.settings(self.cases) if s.search)
        names = [f"the {_SEARCHES.get(name, name).removeprefix('the ')}" for name in ran]
        if not names:
            return ""
        ending = "" if "paper" in ran else ", not the paper's"
        return f"filo2x ran {' and '.join(names)}{ending}."

    def subject(self, setting: Setting) -> str:
        """For a sentence: the rules alone, if nothing else differs."""
        if not self._differ_only_in_rules:
            return self.name(setting)
        return self._rules_name(setting) if setting.rules else "the built-in rules"

    def legend(self, setting: Setting, *, width: bool = True) -> str:
        """The name in words, for a reader who has not seen the command."""
        parts = [_PROGRAMS.get(setting.program, setting.program)]
        if setting.label:
            parts[0] += f" ({setting.label})"
        if setting.backend and (self._several_backends or setting.backend != "numba"):
            parts.append(f"{setting.backend} backend")
        if setting.search:
            parts.append(_SEARCHES.get(setting.search, setting.search))
        if setting.rules:
            parts.append(f"rules “{self._rules_name(setting)}”")
        elif self._versions_of and setting.program == "filo2x":
            parts.append("built-in rules")
        for name, value in sorted(setting.parameters.items()):
            parts.append(f"{name.replace('_', ' ')} {value}")
        if width and setting.program == "filo2x":
            parts.append(counted(setting.solvers, "solver"))
            parts += [] if setting.lag is None else [f"lag {setting.lag}"]
        if setting.iterations is not None:
            iterations = counted(setting.iterations, "iteration")
            parts.append(f"FILO2's time for {iterations}" if setting.equal_time else iterations)
        if setting.time_limit is not None:
            parts.append(f"{setting.time_limit:g} s")
        return ", ".join(parts)

    def _rules_name(self, setting: Setting) -> str:
        name = setting.rules["name"]
        return version_of(setting.rules) if self._versions_of[name] > 1 else str(name)
