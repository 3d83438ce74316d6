"""The widgets tell the truth about windows and the other limits."""

import pytest

import filo2x
from filo2x.display import change_html
from filo2x.widgets import live_run, move_explorer, parallel_lab, stepper
from filo2x_reference.model.actions import INSERT_BEFORE, OPEN_ROUTE, Action, removal
from filo2x_reference.model.changes import Change, Verdict
from filo2x_reference.solver import Solver

# The route 1, 2, 3 drives 30, 40, 30 and 40. Customer 4 adds 10 to that, and customer 5 adds 20.
DAY = filo2x.Instance(
    coordinates=[(0, 0), (0, 30), (40, 30), (40, 0), (20, 45), (60, 15)],
    demands=[0, 1, 1, 1, 1, 1],
    capacity=9,
    rounding="round",
)
ROUTES = [[1, 2, 3], [4], [5]]
INSERTIONS = [Action(INSERT_BEFORE, 4, 2), Action(INSERT_BEFORE, 5, 3)]
SHOP_CLOSES = {"windows": [("08:00", None), None, None, (None, "10:05"), None, None], "speed": 1}


def lab_of(instance, script=INSERTIONS, routes=ROUTES, **options):
    """Two solvers make one change each, from the same routes, and then both process both."""

    class Scripted(Solver):
        def generate(self, ticket):
            action = script[ticket]
            actions = (removal(action.customer), action)
            return Change(ticket, 0, action.customer, (), (), actions, self.number)

    lab = parallel_lab(instance, 2, routes=routes, solver=Scripted, **options)
    lab.generate(0)
    lab.generate(1)
    lab.drain()
    return lab


@pytest.mark.parametrize(
    ("limit", "cause", "label"),
    [
        (SHOP_CLOSES, "customer 3 would be served 5 min late (at 10:10, and it", "5 min late"),
        ({"windows": [(0, 165), *[None] * 5]}, "a route would end 5 late (at 170,", "5 late"),
        ({"max_length": 165}, "the length 170, over the limit of 165", "length 170"),
        ({"max_stops": 4}, "5 stops, over the limit of 4", "5 stops"),
    ],
)
def test_the_lab_names_the_limit_that_two_changes_break_together(limit, cause, label):
    lab = lab_of(DAY.replace(**limit))
    last = lab.scheduler.moments[-1]
    assert last.turn.verdict == Verdict.DISCARDED
    assert cause in last.text
    assert "Solver 0's #0 took the" in last.text
    assert last.text.endswith("with customer 4.")
    marked = {route: each.label for route, each in last.views[1].breaches.items()}
    assert marked == {(1, 4, 2, 5, 3): label}


def test_the_lab_says_when_no_vehicle_is_free():
    script = [Action(OPEN_ROUTE, 4, 0), Action(OPEN_ROUTE, 5, 0)]
    hot = {"initial_temperature": 1e9, "final_temperature": 1e9}
    lab = lab_of(DAY.replace(vehicles=2), script, [[1, 4, 2, 5, 3]], search="extended", **hot)
    text = lab.scheduler.moments[-1].text
    assert "no vehicle is free" in text
    assert "until solver 0's #0 moved customer 4" in text


def test_without_the_check_a_solver_lets_its_own_late_change_through():
    lab = lab_of(DAY.replace(**SHOP_CLOSES), without="check")
    assert lab.scheduler.routes(1) == [[1, 4, 2, 5, 3]]
    assert "customer 3 would be served 5 min late" in lab.scheduler.moments[-1].text
    assert lab.disagree()


def test_the_explorer_and_a_changes_card_name_the_late_customer():
    day, routes = DAY.replace(**SHOP_CLOSES), [[1, 4, 2, 3], [5]]
    shown = move_explorer(day, routes).select(5, 3, "exchange 1,0")
    assert not shown.fits
    assert shown.refusal.startswith("Customer 3 would be served 5 min late")
    change = Change(0, 0, 5, (), (), (removal(5), INSERTIONS[1]))
    assert "customer 3 would be served 5 min late" in change_html(change, day, routes)


def test_the_stepper_shows_windows_and_refuses_the_procedures_that_would_ignore_them():
    day = DAY.replace(**SHOP_CLOSES)
    assert stepper(day, algorithm="savings").trace(1)["map"]["windows"][3] == "until 10:05"
    for algorithm in ("routemin", "local_search"):
        with pytest.raises(ValueError, match="no limit but the capacity"):
            stepper(day, algorithm=algorithm)


@pytest.mark.slow
def test_a_recorded_run_says_why_each_of_its_changes_was_discarded(tmp_path):
    day = filo2x.generate(60, windows=True, route_length=10).replace(capacity=10**6)
    path = tmp_path / "run.rec"
    filo2x.solve(day, iterations=40, solvers=2, lag=20, record=path, routemin_iterations=0)
    moments = parallel_lab(day, recording=path)._source.moments
    texts = [m.text for m in moments if m.turn and m.turn.verdict == Verdict.DISCARDED]
    assert texts
    assert all(" late (at " in text for text in texts)


@pytest.mark.filterwarnings("ignore::filo2x.SolverWarning")
def test_a_live_run_says_when_its_result_breaks_a_limit():
    run = live_run(DAY, vehicles=1, max_length=130, iterations=1, solvers=1, backend="reference")
    run.wait()
    assert "the instance has 1 vehicle" in run._figures["failure"]
