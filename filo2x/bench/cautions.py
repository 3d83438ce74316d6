"""What would make a report's numbers mislead."""

from collections.abc import Iterator

from filo2x.bench import baselines
from filo2x.bench.paper import PUBLISHED_ITERATIONS
from filo2x.bench.rows import Row, Setting
from filo2x.bench.study import Study, concurrency, family, is_imitated

_LONGEST_LOAD_SECONDS = 8
"""Loading the compiled core takes about a second, and compiling it half a minute."""


def cautions(study: Study) -> Iterator[str]:
    counts = {
        "failed": len(study.failed),
        "had more solvers than the machine has cores": sum(map(_is_crowded, study.done)),
        "spent time compiling the core, which must have changed during the campaign": sum(
            row.seconds.get("compile", 0) > _LONGEST_LOAD_SECONDS and not row.setting.rules
            for row in study.done
        ),
        "used up their time before the first iteration": sum(
            row.iterations == 0 and not row.setting.does_fixed_work for row in study.done
        ),
    }
    for what, count in counts.items():
        if count:
            yield f"{count:,} of {len(study.rows):,} runs {what}"
    if len({(row.hardware.get("cpu"), row.hardware.get("cores")) for row in study.done}) > 1:
        yield "the runs come from different machines, so their times may not compare"
    yield from _of_lags(study)
    yield from _of_versions(study)
    yield from _of_published_gaps(study)


def _is_crowded(row: Row) -> bool:
    cores = row.hardware.get("cores")
    return isinstance(cores, int) and row.setting.solvers > cores


def _of_lags(study: Study) -> Iterator[str]:
    settings = study.settings(study.cases)
    sequential = {family(setting) for setting in settings if concurrency(setting) == 1}
    if any(is_imitated(setting) and family(setting) not in sequential for setting in settings):
        yield "the runs with a lag have no sequential run to compare with; add 0 to --lags"


def _of_versions(study: Study) -> Iterator[str]:
    builds = {(row.setting, tuple(sorted(row.versions.items()))) for row in study.done}
    if len(builds) > len({setting for setting, _ in builds}):
        yield "a setting has runs of more than one version of the code; --label keeps them apart"
    sources = {row.setting: row.versions.get("source") for row in study.done}
    for setting, base in baselines.pairs(study.settings(study.cases), study.baseline):
        is_unmarked = setting.program == base.program and setting.label == base.label
        if is_unmarked and sources[setting] != sources[base]:
            yield f"{study.name(setting)} ran on another version of the code than its baseline"


def _of_published_gaps(study: Study) -> Iterator[str]:
    rated = [case for case in study.cases if case.published_gap is not None and case.best_known]
    limits = dict.fromkeys(filter(None, map(_other_limit, study.settings(rated))))
    if limits:
        yield (
            f"the published gaps are FILO2's after {PUBLISHED_ITERATIONS:,} iterations, and do not "
            f"compare with those of runs that had {' or '.join(limits)}"
        )


def _other_limit(setting: Setting) -> str | None:
    if setting.time_limit is not None:
        return f"a limit of {setting.time_limit:g} s"
    if setting.iterations == PUBLISHED_ITERATIONS:
        return None
    iterations = f"{setting.iterations or 0:,} iterations"
    return f"FILO2's time for {iterations}" if setting.equal_time else iterations
