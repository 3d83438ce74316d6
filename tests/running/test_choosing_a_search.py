"""Which search ``solve`` runs, and that its result and its recording say so."""

import pytest

import filo2x
from filo2x.backends.compiled import NumbaBackend
from filo2x.recording.reader import Recording
from filo2x_reference.shaking.ruin import random_walk

BRIEF = {"solvers": 1, "iterations": 2, "routemin_iterations": 0}


class Foreign:
    """Another package's backend, as written for filo2x 0.1."""

    name = "foreign"

    def needs_compiling(self):
        return False

    def prepare(self):
        pass

    def open(self, problem, parameters, threads=1, control=None):
        self.shakes = parameters.shakes
        return NumbaBackend().open(problem, parameters, threads, control)


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ([], ("extended", None, 96)),
        (["--search", "paper"], ("paper", 1, 0)),
        (["--search", "paper", "--shakes", 1], ("paper", 1, 0)),
        (["--shakes", 1], ("extended", 1, 96)),
        (["--far-neighbors", 7], ("extended", 4, 7)),
        (["--search", "extended", "--far-neighbors", 7], ("extended", None, 7)),
    ],
)
def test_the_result_and_the_recording_name_the_search(flags, expected, cli, small_file, tmp_path):
    path = tmp_path / "run.rec"
    done = cli("solve", small_file, "--iterations", 9, "--json", "--record", path, *flags)
    recorded = Recording(path).parameters()
    assert (recorded.search, recorded.shakes, recorded.far_neighbors) == expected
    assert done.json()["search"] == filo2x.replay(small_file, path).search == expected[0]


def test_the_papers_search_refuses_a_second_shake(cli, small_file):
    done = cli("solve", small_file, "--search", "paper", "--shakes", 2)
    assert done.code == 2
    assert "shakes must be 1 in the paper's search, not 2" in done.err


def test_on_a_small_instance_the_paper_takes_the_steps_of_one_shake():
    instance, options = filo2x.generate(300, seed=1), {"solvers": 1, "iterations": 200}
    paper = filo2x.solve(instance, search="paper", **options).routes
    assert paper == filo2x.solve(instance, shakes=1, **options).routes
    assert paper != filo2x.solve(instance, shakes=4, **options).routes


def test_a_backend_that_declares_no_searches_gets_that_of_0_1(small):
    backend = Foreign()
    filo2x.solve(small, backend=backend, **BRIEF)
    assert backend.shakes == 4
    backend.searches = ("paper", "extended")
    filo2x.solve(small, backend=backend, **BRIEF)
    assert backend.shakes is None


def test_such_a_backend_replays_the_strongest_search_from_its_verdicts(small, tmp_path):
    result = filo2x.solve(small, record=tmp_path / "run.rec", **BRIEF)
    with pytest.warns(filo2x.SolverWarning, match="the foreign backend does not have its search"):
        assert filo2x.replay(small, tmp_path / "run.rec", backend=Foreign()).cost == result.cost


def test_plug_ins_get_the_search_of_0_1(small, tmp_path):
    plugins, path = filo2x.Plugins(ruin=random_walk), tmp_path / "run.rec"
    filo2x.solve(small, backend="reference", plugins=plugins, record=path, **BRIEF)
    assert Recording(path).parameters().shakes == 4
