"""Which runs there are, in what order, and which of them a results file still lacks."""

import contextlib
import warnings
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Protocol

from filo2x import Rules
from filo2x.bench import machine
from filo2x.bench.baselines import version_of
from filo2x.bench.instances import Source
from filo2x.bench.jobs import Job, Outcome
from filo2x.bench.markup import counted
from filo2x.bench.rows import Key, Row, Setting, append_row, as_line, mend_end, read_rows
from filo2x.errors import InputError, SolverWarning, warn
from filo2x.formats.solutions.sol import write_solution
from filo2x.system.files import check_writable
from filo2x.system.rescuing import keep, rescued


class Pool(Protocol):
    """Where jobs run."""

    def prepare(self, job: Job) -> None: ...
    def has_room(self, job: Job) -> bool: ...
    def submit(self, job: Job) -> None: ...
    def next_outcome(self) -> Outcome: ...
    def close(self) -> None: ...


@dataclass(frozen=True, kw_only=True)
class Plan:
    sources: Sequence[Source]
    seeds: Sequence[int]
    settings: Sequence[Setting]
    rules: Sequence[Rules] = ()
    """Those that the settings name."""
    peer_binary: Path | None = None
    timeout: float | None = None
    solutions: Path | None = None

    def jobs(self) -> Iterator[Job]:
        """Settings take turns, and take turns to go first, so that a machine's drift hits all."""
        rules = {
            setting: item
            for item in self.rules
            for setting in self.settings
            if setting.rules == item.as_dict()
        }
        for row, seed in enumerate(self.seeds):
            for column, source in enumerate(self.sources):
                settings = deque(self.settings)
                settings.rotate(-row - column)
                for setting in settings:
                    yield Job(
                        source.case,
                        setting,
                        seed,
                        source.instance,
                        self.peer_binary if setting.program == "filo2" else None,
                        self.timeout,
                        setting.time_limit,
                        self.solutions is not None,
                        source.inputs,
                        rules.get(setting),
                    )


class Campaign:
    """Make it and run it while its results file is ``locked``."""

    def __init__(self, plan: Plan, results: Path, retry_failed: bool = False) -> None:
        self._plan, self._results = plan, results
        check_writable(results)
        self._rows = {row.key: row for row in read_rows(results)} if results.exists() else {}
        self._plan = replace(plan, sources=list(self._sources_as_stored()))
        self.jobs = list(self._plan.jobs())
        self.missing = [
            job
            for job in self.jobs
            if job.key not in self._rows or (retry_failed and self._rows[job.key].error is not None)
        ]
        planned = {job.key for job in self.jobs}
        for job in self.missing:
            pacer = _pacer(job)
            if pacer is not None and pacer not in planned and pacer not in self._rows:
                raise InputError(
                    f"--equal-time needs --peer-binary: there is no FILO2 row for {job.case.name}, "
                    f"seed {job.seed}, {job.setting.iterations} iterations. To give all runs the "
                    "same time without FILO2, use --time-limit",
                    results,
                )
        self._warn_of_edited_code()

    def rows(self) -> list[Row]:
        """Those of the plan, in its order."""
        return [self._rows[job.key] for job in self.jobs if job.key in self._rows]

    def unsuccessful(self) -> int:
        """How many runs of the plan have failed or have no row."""
        rows = (self._rows.get(job.key) for job in self.jobs)
        return sum(row is None or row.error is not None for row in rows)

    def run(self, pool: Pool) -> Iterator[Row]:
        """Yield each row once it is on disk. A run whose FILO2 run failed stays missing."""
        if self._results.exists():
            mend_end(self._results)
        to_come = {job.key for job in self.missing}
        ready: deque[Job] = deque()
        waiting: dict[Key | None, list[Job]] = defaultdict(list)
        for job in self.missing:
            if _pacer(job) in to_come:
                waiting[_pacer(job)].append(job)
            else:
                ready.extend(self._timed([job]))
        running = 0
        while ready or running:
            while ready and pool.has_room(ready[0]):
                pool.submit(ready.popleft())
                running += 1
            row = self._store(pool.next_outcome())
            running -= 1
            ready.extendleft(reversed(self._timed(waiting.pop(row.key, []))))
            yield row

    def _store(self, outcome: Outcome) -> Row:
        row, folder = outcome.row, self._plan.solutions
        if folder and row.solution and outcome.routes is not None and row.cost is not None:
            with contextlib.suppress(OSError):
                folder.mkdir(exist_ok=True)
            write = partial(write_solution, routes=outcome.routes, cost=row.cost)
            try:
                keep(folder / row.solution, write)
            except InputError as error:
                warn(f"{error}; the run's row is kept, and the campaign goes on")
                row = replace(row, solution=None)
        self._rows[row.key] = row
        try:
            append_row(self._results, row)
        except InputError as error:
            all_rows = b"".join(map(as_line, self._rows.values()))
            raise rescued(error, self._results, all_rows) from None
        return row

    def _timed(self, jobs: list[Job]) -> list[Job]:
        timed = []
        for job in jobs:
            pacer = _pacer(job)
            if pacer is None:
                timed.append(job)
            elif self._rows[pacer].error is None:
                timed.append(replace(job, granted_seconds=self._rows[pacer].wall_seconds))
        return timed

    def _sources_as_stored(self) -> Iterator[Source]:
        """A name keeps the digest of its first rows, and a changed instance is refused."""
        stored = {row.instance.name: row.instance.sha256 for row in self._rows.values()}
        for source in self._plan.sources:
            digest = stored.get(source.case.name, source.case.sha256)
            if not source.has_digest(digest):
                message = f"{self._results} has rows of a different file with this name; "
                place = source.instance if isinstance(source.instance, Path) else source.case.name
                raise InputError(message + "rename it, or choose other --results", place)
            yield replace(source, case=replace(source.case, sha256=digest))

    def _warn_of_edited_code(self) -> None:
        today, again = machine.source_digest(), {job.key for job in self.missing}
        kept = (row for row in self.rows() if row.key not in again)
        if stale := sum(row.versions.get("source", today) != today for row in kept):
            message = (
                f"the code of the search has changed since {counted(stale, 'run')} of this "
                f"campaign in {self._results}, which will not run again. To measure today's code, "
                "give it a --label, or choose other --results"
            )
            warnings.warn(message, SolverWarning, stacklevel=4)

    def warn_of_edited_rules(self) -> None:
        """A report of the whole file will show both versions."""
        stored = {version_of(s.rules): s.rules["name"] for _, s, _ in self._rows if s.rules}
        planned = {version_of(s.rules): s.rules["name"] for s in self._plan.settings if s.rules}
        for version, name in planned.items():
            earlier = [other for other in stored if stored[other] == name and other not in planned]
            if earlier and version not in stored:
                message = (
                    f"the rules {name} have changed since their runs in {self._results}. They run "
                    f"again as {version}, apart from {earlier[-1]}"
                )
                warnings.warn(message, SolverWarning, stacklevel=4)


def _pacer(job: Job) -> Key | None:
    """The FILO2 run that sets this job's time."""
    if not job.setting.equal_time:
        return None
    return job.case.name, Setting(program="filo2", iterations=job.setting.iterations), job.seed
