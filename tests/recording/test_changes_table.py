"""The rows are checked against whole solutions: the checker's, and the reference's verdicts."""

import csv
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import filo2x
from filo2x.changes.conflict import Explainer
from filo2x.display.change import applied
from filo2x.recording.reader import Recording
from filo2x_reference.model.actions import insertion, removal
from filo2x_reference.model.changes import Change

SAMPLES = Path(__file__).parents[1] / "samples"
OLD = SAMPLES / "recordings-0.2"
PLAIN = SAMPLES / "recording-v1.vrp"
KEPT = ("accepted", "new best")
WORDS = {"load": "capacity", "length": "length", "stops": "stops", "lateness": "late"}


def checked_rows(path, source=None):
    recording, rows = Recording(path), list(filo2x.read_changes(path, source))
    instance, solutions = recording.instance_from(source or path), [recording.start]
    for row, (change, verdict) in zip(rows, recording, strict=True):
        before = solutions[row.number]
        after = applied(instance, before, change)
        solutions.append(after if row.verdict in KEPT else before)
        assert row.verdict.upper().replace(" ", "_") == verdict.name
        assert (row.solver, row.base) == (change.solver, change.base)
        assert row.staleness == row.number - change.base
        assert row.delta == pytest.approx(instance.cost(after) - instance.cost(before), abs=0.01)
        assert row.cost == pytest.approx(instance.cost(solutions[-1]), abs=0.01)
        if row.verdict != "discarded":
            assert (row.limit, row.culprit, row.reason) == (None, None, None)
        elif not filo2x.check(instance, solutions[row.base]):
            faults = {
                n: filo2x.check(instance, applied(instance, solutions[n], change))
                for n in range(row.base, row.number + 1)
            }
            assert row.culprit == max(n for n in faults if not faults[n])
            word = WORDS.get(row.limit, "vehicle")
            assert word in row.reason
            assert word in " ".join(faults[row.number])
    return rows


def recorded(tmp_path, instance, **options):
    options = {"iterations": 120, "lag": 12, "solvers": 1, "routemin_iterations": 0} | options
    return filo2x.solve(instance, record=tmp_path / "a.rec", **options)


def limited(limit):
    town = filo2x.generate(40, seed=2)
    if limit == "load":
        return town
    roomy = town.replace(capacity=int(town.demands.sum()))
    far = max(town.cost([[customer]]) for customer in range(1, 41))
    opens = np.random.default_rng(0).integers(far, 2 * far, 40)
    changes = {
        "stops": {"max_stops": 6},
        "length": {"max_length": int(1.3 * far), "rounding": "exact"},
        "lateness": {"windows": [(0, 9 * far), *zip(opens, opens + far // 4, strict=True)]},
    }
    return roomy.replace(**changes[limit])


@pytest.mark.parametrize(
    ("limit", "search"),
    [
        ("load", "paper"),
        pytest.param("load", "shakes", marks=pytest.mark.slow),
        *(pytest.param(limit, "extended", marks=pytest.mark.slow) for limit in WORDS),
    ],
)
def test_every_discard_has_its_limit_and_its_culprit(tmp_path, limit, search):
    result = recorded(tmp_path, limited(limit), search=search)
    rows = checked_rows(tmp_path / "a.rec")
    assert Counter(row.limit for row in rows if row.limit) == {limit: result.discarded}
    assert min(row.cost for row in rows) == pytest.approx(result.cost, abs=0.01)


def relocation(customer, left=0):
    return Change(0, 0, customer, (), (), (removal(customer), insertion(customer, left, 0)))


def explained(routes, earlier, change, demands=(0, 1, 1, 1, 1, 1), **limits):
    line = filo2x.Instance(coordinates=[(x, 0) for x in range(6)], demands=demands, **limits)
    explainer, missed = Explainer(line), []
    for other in earlier:
        missed.insert(0, (other, explainer.linked(routes)))
        routes = applied(line, routes, other)
    return explainer.explain(change, explainer.linked(routes), missed)


def test_the_change_that_took_the_last_vehicle_is_the_culprit():
    earlier = [relocation(1), relocation(3, 4)]
    found = explained([[1, 2, 3, 4, 5]], earlier, relocation(2), capacity=5, vehicles=2)
    assert (found.limit, found.culprit) == ("fleet", earlier[0])


def test_a_fault_that_the_start_had_is_not_the_reason():
    """The first route is overloaded all along, and the second gets one stop too many."""
    earlier = [relocation(4, 3)]
    both = Change(0, 0, 1, (), (), relocation(1, 2).actions + relocation(5, 3).actions)
    limits = {"demands": [0, 3, 3, 1, 1, 1], "capacity": 4, "max_stops": 2}
    found = explained([[1, 2], [3], [4], [5]], earlier, both, **limits)
    assert (found.limit, found.route, found.culprit) == ("stops", (3, 5, 4), earlier[0])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("path", "source"),
    [
        (SAMPLES / "recording-v1.rec", PLAIN),
        (SAMPLES / "recording-v2.rec", SAMPLES / "recording-v2.vrp"),
        (OLD / "roads.rec", OLD / "roads.vrp"),
        *((OLD / f"{name}.rec", PLAIN) for name in ("paper", "shakes", "extended", "open-routes")),
    ],
)
def test_stored_recordings_give_their_rows(path, source):
    assert checked_rows(path, source)


@pytest.mark.slow
def test_a_run_with_rules_goes_into_pandas(tmp_path):
    pandas = pytest.importorskip("pandas")
    rules = filo2x.Rules(tolerance=lambda cost, best, progress, usual: 0.0)
    recorded(tmp_path, limited("load"), rules=rules, backend="reference", iterations=15)
    frame = pandas.DataFrame(filo2x.read_changes(tmp_path / "a.rec"))
    assert list(frame.columns) == list(filo2x.ChangeRow._fields)
    assert frame[frame.verdict.isin(KEPT)].delta.max() <= 0
    assert len(frame) == len(checked_rows(tmp_path / "a.rec"))


def test_replay_writes_the_rows_and_overwrites_no_input(cli, tmp_path):
    path, table = OLD / "paper.rec", tmp_path / "changes.csv"
    assert cli("replay", PLAIN, path, "--changes", table).code == 0
    with table.open(newline="") as file:
        header, *lines = csv.reader(file)
    assert header == list(filo2x.ChangeRow._fields)
    rows = filo2x.read_changes(path, PLAIN)
    assert lines == [["" if cell is None else str(cell) for cell in row] for row in rows]
    assert cli("replay", PLAIN, path, "--changes", table, "--output", table).code == 2
    assert cli("replay", PLAIN, path, "--changes", tmp_path / "a.xlsx").code == 2


def test_a_recording_that_is_cut_short_or_lacks_its_instance_says_so(tmp_path):
    with pytest.raises(filo2x.InputError, match="does not hold its instance"):
        filo2x.read_changes(OLD / "paper.rec")
    (tmp_path / "cut.rec").write_bytes((OLD / "paper.rec").read_bytes()[:-300])
    with pytest.warns(filo2x.SolverWarning, match="cut short"):
        rows = list(filo2x.read_changes(tmp_path / "cut.rec", PLAIN))
    assert rows
    assert rows == list(filo2x.read_changes(OLD / "paper.rec", PLAIN))[: len(rows)]
