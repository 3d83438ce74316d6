"""A student's solver on plain lists, against the reference's on the same changes."""

import functools
import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence

from filo2x.grading.rubric import Assignment, Line, WrongAnswerError, require, shown
from filo2x.grading.rubrics.scenes import Scene, require_routes, scenes
from filo2x.grading.submission import Submission
from filo2x.verification import twins
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.backend.engine import ReferenceEngine
from filo2x_reference.model.actions import INSERT_AFTER, INSERT_BEFORE, OPEN_ROUTE, Action, removal
from filo2x_reference.model.changes import Change, Verdict
from filo2x_reference.model.parameters import Parameters

Rule = Callable[[int], bool]


def _change(*actions: Action) -> Change:
    return Change(0, 0, 1, (), (), actions)


def _relocations(scene: Scene) -> Iterator[Change]:
    for i in scene.customers:
        yield _change(removal(i), Action(OPEN_ROUTE, i, 0))
        for j, kind in itertools.product(scene.customers, (INSERT_BEFORE, INSERT_AFTER)):
            if i != j:
                yield _change(removal(i), Action(kind, i, j))


def _follow(
    work: Submission, scene: Scene, changes: Iterable[Change], rule: Rule, *aspects: str
) -> None:
    """Give both solvers the changes, and after each compare these aspects."""
    problem, asked, seen = scene.problem, list[int](), list[str]()
    parts = Parts(accept=lambda delta, temperature, rng: rule(int(delta)))
    engine = ReferenceEngine(problem, Parameters(), parts=parts)
    sound = engine.solver(scene.routes)
    _, replica = work.call("Replica", scene.search(), [list(route) for route in scene.routes])

    def accepts(delta: int) -> bool:
        asked.append(delta)
        return rule(delta)

    for change in changes:
        seen.append(f"<{', '.join(map(str, change.actions)) or 'no actions'}>")
        call = f"process({seen[-1]})" + (
            f", after {' '.join(seen[:-1])[-400:]}" if seen[1:] else ""
        )
        before, asked[:] = sound.state(), []
        verdict, got = sound.process(change), work.run(call, replica.process, change, accepts)
        after, neighbor = sound.state(), twins.applied(before.routes, change.actions)
        if "verdict" in aspects and got != verdict:
            found = got.name if isinstance(got, Verdict) else shown(got)
            raise WrongAnswerError(
                call, verdict.name, found, Before=before.routes, Neighbour=neighbor
            )
        if "routes" in aspects:
            require_routes(
                f"routes after {call}", problem, after.routes, replica.routes, Before=before.routes
            )
        if "best" in aspects:
            require_routes(
                f"best_routes after {call}", problem, after.best_routes, replica.best_routes
            )
        if "asked" in aspects:
            delta = twins.length(problem, neighbor) - before.cost
            expected = [] if verdict == Verdict.DISCARDED else [delta]
            require(f"the deltas given to accepts in {call}", expected, asked)


def _check_apply(work: Submission, scene: Scene) -> None:
    for change in _relocations(scene):
        routes = scene.routes
        for action in change.actions:
            mine, expected = [list(route) for route in routes], twins.applied(routes, [action])
            call = f"apply({routes}, <{action}>)"
            work.run(call, work["apply"], mine, action)
            require_routes(f"the routes after {call}", scene.problem, expected, mine, Before=routes)
            require(f"the number of routes after {call}", len(expected), len(mine))
            routes = expected


def _check_singly(
    work: Submission, scene: Scene, overloading: bool, aspects: Sequence[str]
) -> None:
    for change in _relocations(scene):
        if twins.fits(scene.problem, twins.applied(scene.routes, change.actions)) != overloading:
            _follow(work, scene, [change], lambda delta: delta < 20, *aspects)


def _check_midway(work: Submission, scene: Scene) -> None:
    """Two customers trade routes one after the other, so that the first may overload its host."""
    for one, two in itertools.permutations(scene.routes, 2):
        if len(one) > 1:
            i, j = one[0], two[0]
            first = removal(i), Action(INSERT_BEFORE, i, j)
            change = _change(*first, removal(j), Action(INSERT_BEFORE, j, one[1]))
            _follow(work, scene, [change], lambda delta: True, "verdict", "routes")


def _check_stale(work: Submission, scene: Scene, aspects: Sequence[str]) -> None:
    """Real changes, all made on the first solution, and then some that only do harm."""
    maker = ReferenceEngine(scene.problem, Parameters(omega_base=2)).solver(scene.routes)
    changes = [maker.generate(ticket) for ticket in range(4)]
    harm = [_change(removal(i), Action(OPEN_ROUTE, i, 0)) for i in scene.customers[:3]]
    stream = [*changes, _change(), *harm, *itertools.islice(_relocations(scene), 1, 40, 7)]
    _follow(work, scene, stream, lambda delta: delta < 60, *aspects)


_SCENES = scenes((2, 3, 5, 7), capacity=6)
_FULL = scenes((4, 6, 9), demands=(3, 3), capacity=7)
_LARGER = scenes((3, 6, 9, 12), capacity=7)
ASSIGNMENT = Assignment(
    "synchronization",
    "write the stage that keeps all solvers in step without a lock",
    3,
    [
        Line(20, "The four actions", _check_apply, _SCENES),
        Line(
            20,
            "A feasible change is accepted or rejected",
            functools.partial(_check_singly, overloading=False, aspects=("verdict", "routes")),
            _SCENES,
        ),
        Line(
            20,
            "An overload is discarded without a trace",
            functools.partial(
                _check_singly, overloading=True, aspects=("verdict", "routes", "best")
            ),
            _FULL,
        ),
        Line(10, "Loads count only after the last action", _check_midway, _FULL),
        Line(
            20,
            "S and S* after a stream of stale changes",
            functools.partial(_check_stale, aspects=("verdict", "routes", "best")),
            _LARGER,
        ),
        Line(
            10,
            "One draw for each iteration, and none for a discard",
            functools.partial(_check_stale, aspects=("asked",)),
            _LARGER,
        ),
    ],
    answers=(
        "filo2x_reference.solver.",
        "filo2x_reference.coreopt.",
        "filo2x_reference.model.solution.",
        "filo2x.conformance.",
        "filo2x.verification.twins.",
    ),
)
