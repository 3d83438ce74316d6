"""``read_changes``: a recording as a table, with one row for each change."""

import csv
import io
import itertools
from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple, Unpack

from filo2x.errors import warn
from filo2x.formats.reading import Source
from filo2x.model.instance import Instance, cost_scale
from filo2x.model.options import InputKeywords, InputOptions, takes_input_options
from filo2x.recording.linked import LinkedRoutes
from filo2x.recording.reader import Recording
from filo2x.system.files import FilePath, write_pieces
from filo2x_reference.model.actions import Action
from filo2x_reference.model.changes import Change, Verdict

_ROWS_AT_ONCE = 1000


class ChangeRow(NamedTuple):
    """One change of a recorded run, and what became of it. A field that does not apply is None."""

    number: int
    """Its place in the dispatcher's order, from 0."""
    ticket: int
    solver: int
    seconds: float
    """Into core optimisation, when it was sent."""
    base: int
    """How many changes its solver had processed when it began."""
    staleness: int
    """How many earlier changes its solver had not seen: ``number - base``."""
    seed_customer: int
    moved: int
    """How many customers it moves."""
    delta: float | None
    """What it adds to the cost of the solution that it met, whether or not it was kept."""
    cost: float
    """Of the current solution, after the verdict."""
    verdict: str
    """``discarded``, ``rejected``, ``accepted``, ``new best``, ``out of time``, ``interrupted``."""
    limit: str | None = None
    """What a discard broke: ``load``, ``length``, ``stops``, ``lateness``, ``road``, ``fleet``."""
    culprit: int | None = None
    """The ``number`` of the change that took the room. Just before it, this one still fitted."""
    reason: str | None = None
    """The broken limit in words."""


class _Kept(NamedTuple):
    number: int
    change: Change
    undoing: list[Action]


@takes_input_options
def read_changes(
    recording: FilePath,
    instance: Instance | Source | None = None,
    **options: Unpack[InputKeywords],
) -> Iterator[ChangeRow]:
    """Read a recording as rows, one for each change. ``pandas.DataFrame`` takes them as they are.

    The rows come one at a time, so a long run needs no more memory than a short one. The verdicts
    are the recorded ones, and no search is run. A recording that was cut short gives its whole
    changes, and a ``SolverWarning``.

    Args:
        recording: A file written by ``solve(record=...)``.
        instance: The instance that was solved. Recordings of filo2x 0.1 and 0.2 need it.
        **options: The options of an input.

    Raises:
        InputError: If the recording is damaged, or is for another instance.
    """
    recorded = Recording(recording)
    source = recording if instance is None else instance
    solved = recorded.instance_from(source, InputOptions.of(options))
    rows = rows_of(recorded, solved)
    if not recorded.is_whole:
        warn(f"{recording}: the recording is cut short, so the rows end at its last whole change")
    return rows


def rows_of(recording: Recording, instance: Instance) -> Iterator[ChangeRow]:
    """A first pass finds any damage, and how far back a discard has to look."""
    discards = (n - c.base for n, (c, v) in enumerate(recording) if v == Verdict.DISCARDED)
    return _rows(recording, instance, most_stale=max(discards, default=0))


def _rows(recording: Recording, instance: Instance, most_stale: int) -> Iterator[ChangeRow]:
    from filo2x.changes.conflict import Explainer, moved  # late, as it loads the displays

    explainer, scale = Explainer(instance), cost_scale(instance)
    solution = explainer.linked(recording.start)
    kept: deque[_Kept] = deque(maxlen=most_stale)

    def in_user_units(cost: int) -> float:
        return cost if scale == 1 else cost / scale

    for number, (change, verdict) in enumerate(recording):
        delta, cost = None, solution.cost
        if verdict not in (Verdict.OUT_OF_TIME, Verdict.INTERRUPTED):
            undoing = solution.apply(change.actions)
            delta = in_user_units(solution.cost - cost)
            if verdict not in (Verdict.ACCEPTED, Verdict.NEW_BEST):
                solution.apply(undoing)
            elif change.actions:
                kept.append(_Kept(number, change, undoing))
        row = ChangeRow(
            number=number,
            ticket=change.ticket,
            solver=change.solver,
            seconds=change.clock,
            base=change.base,
            staleness=number - change.base,
            seed_customer=change.seed_customer,
            moved=len(moved(change)),
            delta=delta,
            cost=in_user_units(solution.cost),
            verdict=verdict.name.lower().replace("_", " "),
        )
        if verdict == Verdict.DISCARDED:
            undone: list[_Kept] = []
            found = explainer.explain(change, solution, _rewind(solution, kept, row.base, undone))
            for earlier in reversed(undone):
                solution.apply(earlier.change.actions)
            culprit = undone[-1].number if found.culprit else None
            if found.limit:
                row = row._replace(limit=found.limit, culprit=culprit, reason=found.sentence)
        yield row


def _rewind(
    solution: LinkedRoutes, kept: deque[_Kept], base: int, undone: list[_Kept]
) -> Iterator[tuple[Change, LinkedRoutes]]:
    """Take back the kept changes one by one, as far as ``base``, and note them in ``undone``."""
    for earlier in itertools.takewhile(lambda each: each.number >= base, reversed(kept)):
        solution.apply(earlier.undoing)
        undone.append(earlier)
        yield earlier.change, solution


def write_csv(rows: Iterable[ChangeRow], path: FilePath) -> None:
    """No cell holds text of the user's, so none can be taken for a formula."""

    def pieces() -> Iterator[bytes]:
        lines = itertools.chain([ChangeRow._fields], rows)
        while some := list(itertools.islice(lines, _ROWS_AT_ONCE)):
            text = io.StringIO()
            csv.writer(text).writerows(some)
            yield text.getvalue().encode()

    write_pieces(path, pieces())
