"""The report's tables. Most take their form from the paper's."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from statistics import median

from filo2x.bench.markup import Table, number
from filo2x.bench.paper import PUBLISHED_ITERATIONS, paper_set
from filo2x.bench.prediction import imitated_sync_share
from filo2x.bench.rows import Case, Row, Setting
from filo2x.bench.study import (
    Measure,
    Study,
    concurrency,
    discards,
    family,
    gap,
    geomean,
    is_imitated,
    mean,
    megabytes,
    phase,
    wall,
)

_PHASES = {
    "read": "Reading",
    "compile": "Loading the core",
    "preprocess": "Preprocessing",
    "construction": "Construction",
    "routemin": "Route minimisation",
    "coreopt": "Core optimisation",
}
_PUBLISHED = f"*Published* is FILO2's published gap after {PUBLISHED_ITERATIONS:,} iterations."


def _groups(study: Study) -> Iterator[tuple[list[str], Setting, list[Case]]]:
    """Each set and setting: the line's first two cells, the setting and the cases it has run."""
    for name, cases in study.sets.items():
        for setting in study.settings(cases):
            yield [name, study.name(setting)], setting, [c for c in cases if study.runs(setting, c)]


def _speedup(
    study: Study, measure: Measure, base: Setting, setting: Setting, cases: Sequence[Case]
) -> float | None:
    return geomean(study.ratio(measure, base, setting, case) for case in cases)


def gaps(study: Study) -> Table:
    body = []
    for lead, setting, cases in _groups(study):
        listed = [case for case in cases if case.published_gap is not None and case.best_known]
        published = mean(case.published_gap for case in listed)
        ours = mean(study.means(gap, setting, listed))
        peer = study.filo2_for(setting)
        pairs = [p for case in cases if peer and (p := study.paired(gap, setting, peer, case))]
        theirs = sum(pair[1] for pair in pairs)
        body.append(
            [
                *lead,
                number(len(cases), 0),
                number(sum(len(study.runs(setting, case)) for case in cases), 0),
                number(mean(study.means(gap, setting, cases)), 3),
                number(published, 3),
                number(None if ours is None or published is None else ours - published, 3, "+"),
                number(sum(pair[0] for pair in pairs) / theirs if theirs > 0 else None),
                number(mean(study.means(wall, setting, cases))),
                number(max(study.means(megabytes, setting, cases), default=None), 0),
            ]
        )
    any_published = any(case.published_gap is not None for case in study.cases)
    any_peer = any(map(study.filo2_for, study.settings(study.cases)))
    return Table(
        "Gaps and times",
        "Means over seeds, then over instances. A gap is 100 (cost − best known) / best known. "
        + (f"{_PUBLISHED} *Above* is the distance from it in points. " if any_published else "")
        + ("*Of FILO2's* divides the gap by that of FILO2 on the same runs. " if any_peer else "")
        + "Seconds are for the whole process. Memory is the highest peak of any instance.",
        [
            *("Set", "Setting", "Instances", "Runs", "Gap %", "Published", "Above"),
            *("Of FILO2's", "Seconds", "Peak MB"),
        ],
        body,
    )


def _rivals(study: Study) -> Iterator[tuple[Setting, Setting, list[Case]]]:
    """Each setting that did the same work as FILO2, FILO2's setting, and their common cases."""
    for setting in study.settings(study.cases):
        peer = study.filo2_for(setting)
        imitates = setting.solvers == 1 < concurrency(setting)
        if peer is not None and setting.does_fixed_work and not imitates:
            shared = [case for case in study.cases if study.paired(wall, peer, setting, case)]
            if shared:
                yield setting, peer, shared


def against_filo2(study: Study) -> Table:
    body = []
    for setting, peer, shared in _rivals(study):
        groups = [(name, [c for c in shared if c.set == name]) for name in study.sets]
        groups = [(name, cases) for name, cases in groups if cases]
        for name, cases in groups + ([("all", shared)] if len(groups) > 1 else []):
            each = [study.ratio(wall, peer, setting, case) for case in cases]
            body.append(
                [
                    *(name, study.name(setting), number(len(cases), 0)),
                    number(geomean(each)),
                    number(min(filter(None, each), default=None)),
                    number(_speedup(study, phase("coreopt"), peer, setting, cases)),
                    number(_speedup(study, megabytes, setting, peer, cases)),
                ]
            )
    return Table(
        "Speed against FILO2",
        "FILO2's time over ours at equal iterations, as geometric means over instances. FILO2's "
        "core optimisation is its whole process less a run with no iterations. *Memory* is our "
        "peak over FILO2's.",
        ["Set", "Setting", "Instances", "Whole process ×", "Least ×", "Core opt. ×", "Memory ×"],
        body,
    )


def against_filo2_by_instance(study: Study) -> Iterator[Table]:
    measures = (wall, phase("coreopt"), megabytes)
    for setting, peer, cases in _rivals(study):
        body = []
        for case in cases:
            cells = [case.name]
            for measure in measures:
                pair = study.paired(measure, peer, setting, case) or (None, None)
                cells += [number(value, 0 if measure is megabytes else 2) for value in pair]
                if measure is not megabytes:
                    cells.append(number(study.ratio(measure, peer, setting, case)))
            body.append(cells)
        whole, core = (number(_speedup(study, m, peer, setting, cases)) for m in measures[:2])
        yield Table(
            f"Against FILO2 by instance: {study.name(setting)}",
            "",
            [
                *("Instance", "FILO2 s", "Ours s", "Whole process ×"),
                *("FILO2 core s", "Our core s", "Core opt. ×", "FILO2 MB", "Our MB"),
            ],
            [*body, ["Geometric mean", "", "", whole, "", "", core, "", ""]],
            text_columns=1,
        )


def speedups(study: Study) -> Table:
    measures = (phase("preprocess"), phase("coreopt"), wall)
    body = []
    for lead, setting, cases in _groups(study):
        base = family(setting)
        shared = [case for case in cases if study.paired(wall, base, setting, case)]
        if setting.solvers > 1 and setting.does_fixed_work and shared:
            ratios = [number(_speedup(study, m, base, setting, shared)) for m in measures]
            shares = [mean(study.means(_share(m), setting, shared)) for m in measures[:2]]
            body.append([*lead, number(len(shared), 0), *ratios, *map(number, shares)])
    return Table(
        "Speed-up by phase",
        "After the paper's Table 2: the time of one solver with no lag over the setting's time, "
        "here as geometric means over instances. The percentages are of the whole process.",
        [
            *("Set", "Setting", "Instances", "Preprocessing ×", "Core opt. ×", "Whole process ×"),
            *("Preprocessing %", "Core opt. %"),
        ],
        body,
    )


def _share(measure: Measure) -> Measure:
    return lambda row: 100 * (measure(row) or 0) / row.wall_seconds if row.wall_seconds else None


def phases(study: Study) -> Table:
    body = [
        [*lead, *(number(mean(study.means(phase(p), setting, cases)), 3) for p in _PHASES)]
        for lead, setting, cases in _groups(study)
        if setting.program == "filo2x"
    ]
    return Table("Seconds by phase", "", ["Set", "Setting", *_PHASES.values()], body)


def synchronization(study: Study) -> Table:
    body = []
    for lead, setting, cases in _groups(study):
        share = mean(study.means(imitated_sync_share, setting, cases))
        rates = study.means(discards, setting, cases)
        if share is not None and rates:
            stages, blank = [number(100 * share), number(100 - 100 * share)], ["", ""]
            cells = blank + stages if is_imitated(setting) else stages + blank
            cells += [number(median(rates)), number(max(rates))]
            body.append([*lead, str(concurrency(setting)), *cells])
    note = (
        "After the paper's Table 3 and Figure 8: the two stages' shares of the solvers' working "
        "time, and the share of candidate changes that were discarded, over instances."
    )
    if any(map(is_imitated, study.settings(study.cases))):
        note += (
            " Where a lag imitates x solvers, the discards are measured, but the stages' shares "
            "are **predicted**: synchronisation takes x s / (g + x s), where g and s are the run's "
            "times to generate and to synchronise one change."
        )
    return Table(
        "Synchronisation and discards",
        note,
        [
            *("Set", "Setting", "Solvers or lag + 1", "Sync. %", "Generation %"),
            *("Predicted sync. %", "Predicted generation %"),
            *("Discards %, median", "Discards %, most"),
        ],
        body,
    )


def beside_the_paper(study: Study) -> Table:
    body = []
    for lead, setting, cases in _groups(study):
        solvers, paper = concurrency(setting), paper_set(cases)
        rates = study.means(discards, setting, cases)
        if solvers == 1 or not rates:
            continue
        cells = [*lead, paper.name, str(solvers)]
        is_timed = not is_imitated(setting) and setting.does_fixed_work
        for name, published in (("preprocess", paper.preprocessing), ("coreopt", paper.coreopt)):
            ours = _speedup(study, phase(name), family(setting), setting, cases)
            pair = (ours, published.get(solvers)) if is_timed and ours else (None, None)
            cells += map(number, pair)
        share = mean(study.means(lambda row: row.sync_share, setting, cases))
        if share is not None and not is_imitated(setting):
            cells += [number(100 * share, 1), number(paper.synchronization.get(solvers), 0)]
        else:
            cells += ["", ""]
        stated_for, rate = paper.discards
        body.append([*cells, number(median(rates), 1), f"{rate} at x={stated_for}"])
    return Table(
        "Beside the paper",
        "Each *Paper* column holds the published value of the column before it: speed-ups from "
        "Table 2, synchronisation's share from Table 3, and the median discards that section 6.2 "
        "states. They are for the whole of the paper's set, or of the set that is nearest in size, "
        "with the authors' program and machine, at 100,000 and 1,000,000 iterations.",
        [
            *("Set", "Setting", "Paper's set", "Solvers or lag + 1", "Preprocessing ×", "Paper"),
            *("Core opt. ×", "Paper", "Sync. %", "Paper", "Discards %", "Paper"),
        ],
        body,
        text_columns=3,
    )


def by_instance(study: Study) -> Iterator[Table]:
    for name, cases in study.sets.items():
        settings = study.settings(cases)
        names = [study.name(setting) for setting in settings]
        quality: tuple[str, Measure, int] = ("Gap (%)", gap, 3)
        if not all(case.best_known for case in cases):
            quality = ("Cost", lambda row: row.cost, 1)
        for title, measure, digits in (quality, ("Seconds", wall, 2), ("Peak MB", megabytes, 0)):
            body = [
                [
                    case.name,
                    number(case.customers, 0),
                    number(case.published_gap if measure is gap else None),
                    *(number(study.mean(measure, s, case), digits) for s in settings),
                ]
                for case in cases
            ]
            header = ["Instance", "Customers", "Published", *names]
            note = _PUBLISHED if any(cells[2] for cells in body) else ""
            yield Table(f"{title} by instance: {name}", note, header, body, text_columns=1)


def failures(study: Study) -> Table:
    body = [
        [row.instance.name, study.name(row.setting), str(row.seed), str(row.error)]
        for row in study.failed
    ]
    note = "They count in no mean. `--retry-failed` runs them again."
    return Table("Failed runs", note, ["Instance", "Setting", "Seed", "Error"], body, 4)


def provenance(study: Study) -> Table:
    def budget(row: Row) -> dict[str, object]:
        limits = {"iterations": row.setting.iterations, "seconds": row.setting.time_limit}
        return {name: value for name, value in limits.items() if value is not None}

    kinds: dict[str, Callable[[Row], Mapping[str, object]]] = {
        "Limits": budget,
        "Hardware": lambda row: row.hardware,
        "Versions": lambda row: row.versions,
    }
    body = []
    for kind, values in kinds.items():
        texts = Counter(_listed(values(row)) for row in study.done)
        body += [[kind, text, number(count, 0)] for text, count in texts.items()]
    return Table("Limits, hardware and versions", "", ["What", "Value", "Runs"], body)


def _listed(values: Mapping[str, object]) -> str:
    return ", ".join(f"{name} {value}" for name, value in values.items())
