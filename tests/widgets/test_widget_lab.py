"""The parallel lab shows the real scheduler, and rebuilds a recorded run's turns."""

import json
from dataclasses import replace

import pytest

import filo2x
from filo2x.recording.reader import Recording
from filo2x.stepping import DISPATCHER, IllegalStepError
from filo2x.widgets import parallel_lab
from filo2x.widgets.lab import recording
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.labs.scheduler import Scheduler
from filo2x_reference.model.actions import INSERT_AFTER, OPEN_ROUTE, REMOVE
from filo2x_reference.model.changes import Verdict
from filo2x_reference.model.search import Search
from filo2x_reference.solver import Solver

INSTANCE = filo2x.generate(24, seed=1, route_length=4)
CHEAP = {"granular_neighbors": 4}


def frames(lab):
    """Each frame, with each solver's routes and trial written out under ``maps``."""
    trace, frame, found = json.loads(json.dumps(lab.trace())), {}, []
    names = trace["map"].get("names", range(len(trace["map"]["points"])))

    def routes(number):
        return [[names[i] for i in trace["routes"][r]] for r in trace["solutions"][number]]

    for stored in trace["frames"]:
        frame = frame | stored
        solvers = [frame[f"solver{n}"] for n in range(trace["solvers"])]
        trials = [s["trial"] and routes(s["trial"][1]) for s in solvers]
        found.append(frame | {"maps": [routes(s["solution"]) for s in solvers], "trials": trials})
    return found


def test_the_frames_follow_a_change_through_the_queues():
    lab = parallel_lab(INSTANCE, 2, **CHEAP)
    lab.generate(1)
    lab.advance(0)
    lab.dispatch()
    lab.scheduler.process(1)
    assert [(f["inbox"], f["queue0"], f["queue1"], f["agree"]) for f in frames(lab)] == [
        ([], [], [], True),
        ([0], [], [], True),
        ([0, 1], [], [], True),
        ([1], [0], [0], True),
        ([1], [0], [], False),
    ]
    assert lab.get_state("_cursor") == {"_cursor": 4}
    with pytest.raises(IllegalStepError, match="must first process its own change"):
        lab.generate(0)


def test_a_held_solver_takes_no_turn_until_the_queues_are_drained():
    lab = parallel_lab(INSTANCE, **CHEAP)
    lab.hold(1)
    assert {turn.actor for turn in lab.run(20)} == {0, 2, DISPATCHER}
    assert not lab.agree()
    lab.hold(DISPATCHER)
    assert len(lab.run(100)) < 100
    lab.drain()
    assert lab.agree()
    assert frames(lab)[-1]["maps"] == [lab.scheduler.routes(n) for n in range(3)]


def test_the_view_stops_on_the_conflict_and_holds_the_route_that_overflowed():
    lab = parallel_lab(INSTANCE, 5, **CHEAP)
    turn = lab.provoke_conflict()
    shown = frames(lab)[lab.get_state("_cursor")["_cursor"] - lab.trace()["first"]]
    assert (shown["ticket"], shown["verdict"]) == (turn.ticket, "discarded")
    assert list(turn.overloaded) in shown["trials"][turn.actor]
    assert f"carry {INSTANCE.demands[list(turn.overloaded)].sum()}, " in shown["text"]
    assert filo2x.check(INSTANCE, shown["maps"][turn.actor]) == []


def test_a_long_session_sends_only_its_latest_turns():
    lab = parallel_lab(filo2x.generate(2), 4, lag=3)
    lab.run(450)
    trace = lab.trace()
    assert len(trace["frames"]) == 400
    assert trace["first"] + 399 == len(lab.turns)
    assert lab.scheduler.lag == 3
    lab.reset()
    assert lab.turns == []


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    path = tmp_path_factory.mktemp("lab") / "run.rec"
    options = {"iterations": 25, "routemin_iterations": 0, "record": path} | CHEAP
    filo2x.solve(INSTANCE, backend="reference", solvers=3, lag=6, **options)
    recording = Recording(path)
    solver = Solver(Search(INSTANCE.problem(), recording.parameters()), recording.start, Parts())
    states = [recording.start]
    for change, _ in recording:
        solver.process(change)
        states.append(solver.state.solution.routes())
    return path, list(recording), states


@pytest.mark.parametrize("first", [0, 9])
def test_each_recorded_solver_holds_what_a_real_one_does_after_as_many_changes(recorded, first):
    path, records, states = recorded
    lab = parallel_lab(INSTANCE, recording=path, first=first)
    played = frames(lab)
    for frame in played:
        assert frame["maps"] == [states[frame[f"solver{n}"]["processed"]] for n in range(3)]
    for solver in range(3):
        own = [turn for turn in lab.turns if turn.actor == solver and turn.kind == "process"]
        assert [(turn.change, turn.verdict) for turn in own] == records[first:]
    made = {f["ticket"]: f[f"solver{f['actor']}"] for f in played if f["kind"] == "generate"}
    assert all(made[c.ticket]["processed"] == max(c.base, first) for c, _ in records[first:])
    discards = [turn for turn in lab.turns if turn.verdict == Verdict.DISCARDED]
    assert discards
    assert all(INSTANCE.demands[list(t.overloaded)].sum() > INSTANCE.capacity for t in discards)
    assert lab.agree()


def test_of_a_large_recording_the_touched_routes_are_drawn_with_the_whole_cost(
    recorded, monkeypatch
):
    path, records, states = recorded
    monkeypatch.setattr(recording, "MOST_DRAWN", 10)
    first = next(n for n, (c, v) in enumerate(records) if c.actions and v >= Verdict.ACCEPTED)
    last = frames(parallel_lab(INSTANCE, recording=path, first=first, changes=1))[-1]
    assert last["solver0"]["cost"] == f"{INSTANCE.cost(states[first + 1]):,}"
    assert 0 < len(last["maps"][0]) < len(states[first + 1])
    assert all(route in states[first + 1] for route in last["maps"][0])


def test_a_recording_refuses_what_does_not_fit_it(recorded):
    path, records, _ = recorded
    with pytest.raises(filo2x.InputError, match=f"it has {len(records)} changes"):
        parallel_lab(INSTANCE, recording=path, first=500)
    with pytest.raises(filo2x.InputError, match="another instance"):
        parallel_lab(filo2x.generate(24), recording=path)
    with pytest.raises(IllegalStepError, match="played, but not scheduled"):
        parallel_lab(INSTANCE, recording=path, changes=2).drain()


def test_the_towns_changes_are_small_and_those_on_their_way_are_unlike():
    lab = parallel_lab(solvers=4)
    lab.run(120)
    moved = [{a.customer for a in t.change.actions} for t in lab.turns if t.kind == "generate"]
    assert len(moved) > 15
    assert all(1 <= len(customers) <= 2 for customers in moved)
    assert len(set().union(*moved[:4])) == sum(map(len, moved[:4]))


def test_with_every_rule_on_the_lab_takes_the_turns_of_the_references_scheduler():
    lab = parallel_lab(INSTANCE, 2, **CHEAP)
    plain = Scheduler(lab.scheduler.search, lab.scheduler.routes(0), 2)
    for turn in lab.run(16):
        taken = plain.step(turn.actor)
        assert turn == (plain.step(turn.actor) if taken.kind == "draw" else taken)


def after(routes, change):
    """A twin of applying a change, on plain lists."""
    routes = [list(route) for route in routes]
    for kind, customer, anchor in change.actions:
        if kind == OPEN_ROUTE:
            routes.append([customer])
            continue
        route = next(r for r in routes if (customer if kind == REMOVE else anchor) in r)
        if kind == REMOVE:
            route.remove(customer)
        else:
            route.insert(route.index(anchor) + (kind == INSERT_AFTER), customer)
    return routes


def test_a_discarded_change_fitted_just_before_the_change_that_is_blamed_and_never_since():
    lab = parallel_lab(solvers=8)
    lab.run(8)
    lab.drain()
    lab.run(8)
    lab.drain()
    played = frames(lab)
    tried = [n for n, f in enumerate(played) if (f["actor"], f["kind"]) == (0, "process")]
    met = [played[n - 1]["maps"][0] for n in tried]  # without a lag, tickets give the order here
    discards = [played[n] for n in tried if played[n]["verdict"] == "discarded"]
    assert len(discards) >= 3
    for frame in discards:
        ticket, conflict = frame["ticket"], frame["solver0"]["conflict"]
        change, culprit = lab.scheduler.changes[ticket], conflict["culprit"]
        fits = [max(map(len, after(routes, change))) <= 5 for routes in met[culprit : ticket + 1]]
        assert fits == [True] + [False] * (ticket - culprit)
        assert change.base <= culprit
        assert f"'s #{culprit} " in frame["text"].partition("discarded.")[2]


def test_the_first_conflict_in_the_town_names_who_took_the_room_and_lists_the_actions():
    lab = parallel_lab()
    lab.provoke_conflict()
    shown = frames(lab)[lab._cursor]
    actions = lab.trace()["actions"]
    assert (actions["0"], actions["2"]) == (
        ["remove 4", "insert 4 before 5"],
        ["remove 9", "insert 9 after 8"],
    )
    conflict = {"route": [6, 4, 5, 7, 8, 9], "brought": [9], "culprit": 0, "taken": [4]}
    conflict |= {"limit": "load", "resource": "room"}
    assert shown["solver0"]["conflict"] == conflict
    assert shown["text"].endswith("Solver 0's #0 took the room, with customer 4.")


def test_a_recordings_discard_blames_a_kept_change_that_its_maker_had_not_seen(recorded):
    path, records, _ = recorded
    played = frames(parallel_lab(INSTANCE, recording=path))
    discards = [f for f in played if f["verdict"] == "discarded"]
    assert discards
    for frame in discards:
        culprit = frame[f"solver{frame['actor']}"]["conflict"]["culprit"]
        assert records[frame["ticket"]][0].base <= culprit < frame["ticket"]
        assert records[culprit][1] >= Verdict.ACCEPTED


@pytest.mark.parametrize("options", [{}, {"lag": 2}, {"without": ["undo", "stream", "check"]}])
def test_rewinding_gives_the_lab_as_it_was_and_it_goes_on_from_there(options):
    lab = parallel_lab(**options)
    lab.run(14)
    lab.drain()
    lab.run(14)
    whole = frames(lab)
    for turn in range(len(whole) - 2, 0, -11):
        lab.rewind(turn)
        assert frames(lab) == whole[: turn + 1]
    assert len(lab.run(10)) == 10


def test_a_button_acts_on_the_turn_on_view_and_a_method_on_the_latest():
    lab = parallel_lab()
    lab.provoke_conflict()
    viewed, latest = lab._cursor, len(lab.turns)
    lab.generate(1)
    assert len(lab.turns) == latest + 1
    lab._on_request(lab, {"id": 0, "name": "at", "arguments": [viewed, "process", 2]}, [])
    assert (len(lab.turns), lab.turns[-1].actor, lab.turns[-1].ticket) == (viewed + 1, 2, 0)


def test_a_change_is_taken_out_of_turn_only_without_the_one_order():
    lab = parallel_lab(solvers=2)
    lab.run(2)
    lab.dispatch()
    lab.dispatch()
    with pytest.raises(IllegalStepError, match="must take #0 first"):
        lab.process(0, 1)
    lab.switch("order", on=False)
    with pytest.raises(IllegalStepError, match="#7 is not in solver 0's queue"):
        lab.process(0, 7)
    assert [lab.process(0, 1).ticket, lab.process(0).ticket] == [1, 0]


def test_the_lab_runs_the_readers_own_solver_and_parts():
    class Stubborn(Solver):
        def process(self, change):
            return super().process(replace(change, actions=()) if self.number else change)

    alone = [[customer] for customer in range(1, 17)]
    lab = parallel_lab(solvers=2, solver=Stubborn, parts=Parts(construct=lambda search: alone))
    lab.generate(0)
    lab.drain()
    assert lab.scheduler.routes(1) == alone
    assert lab.disagree()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"without": "orders"}, "no rule 'orders': the rules are order, stream, undo, check"),
        ({"without": 3}, "no rule 3"),
        ({"most_moved": 0}, "most_moved must be between"),
        ({"parts": Parts}, "parts must be a Parts"),
        ({"solver": "mine"}, "solver must be a class or a function"),
        ({"recording": "run.rec"}, "give the instance"),
        ({"instance": INSTANCE, "recording": "run.rec", "without": "undo"}, "has its own"),
    ],
)
def test_a_bad_argument_is_refused(options, message):
    with pytest.raises(filo2x.InputError, match=message):
        parallel_lab(**options)
