import os
import shlex
from dataclasses import replace

import pytest

import filo2x
from filo2x import backends
from filo2x.backends.reference import ReferenceBackend
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.construction.savings import savings
from filo2x_reference.local_search.operators import OPERATORS, Tails
from filo2x_reference.shaking.annealing import metropolis


class LateTails(Tails):
    """Right at first, so that only a whole run shows the fault."""

    def move(self, solution, i, j):
        return None if solution.search.broken else super().move(solution, i, j)


class LateFaultBackend(ReferenceBackend):
    def open(self, *arguments):
        engine = super().open(*arguments)
        engine.search.broken, optimize = False, engine.optimize

        def break_and_optimize(*arguments, **keywords):
            engine.search.broken = True
            return optimize(*arguments, **keywords)

        engine.optimize = break_and_optimize
        return engine


def with_operator(operator):
    return Parts(operators=tuple(operator if o.name == operator.name else o for o in OPERATORS))


def test_the_core_passes_and_the_report_says_what_was_covered(cli, small_file):
    done = cli("verify", small_file, "--iterations", 5, "--lag", 2)
    assert done.code == 0
    assert "5 iterations on 2 solvers at lag 2" in done.out
    assert [line.split(":")[0] for line in done.out.splitlines()[:2]] == [
        f"generated-n31-s1, {search} search" for search in ("the paper's", "the extended")
    ]
    assert "\noccurred: all " in done.out
    assert "not covered" not in done.out


def test_a_run_that_is_too_short_says_what_it_left_out(cli, small_file):
    done = cli("verify", small_file, "--iterations", 1, "--lag", 1)
    assert done.code == 0
    assert "did not occur, so not covered" in done.out


@pytest.mark.slow
def test_a_large_instance_is_verified_in_part():
    report = filo2x.verify(
        filo2x.generate(1500, route_length=3), search="paper", iterations=2, lag=0
    )
    assert report
    assert "only the 1,000 of 1,500 customers" in str(report)


def test_a_wrong_component_is_named(small):
    backend = ReferenceBackend(Parts(construct=lambda s: [r[::-1] for r in savings(s)]))
    report = filo2x.verify(small, backend=backend, iterations=5)
    assert (report.ok, report.mismatch.component) == (False, "savings")
    assert report.command.startswith("filo2x.verify(instance, ")


def test_a_wrong_acceptance_is_named_as_synchronisation(small):
    backend = ReferenceBackend(Parts(accept=lambda *a: not metropolis(*a)))
    mismatch = filo2x.verify(small, backend=backend, iterations=10).mismatch
    assert mismatch.component == "synchronisation"


@pytest.mark.slow
def test_a_fault_in_a_run_is_traced_to_its_change_operator_and_action(cli, small_file, monkeypatch):
    faulty = LateFaultBackend(with_operator(LateTails("tails")))
    monkeypatch.setattr(backends, "load", lambda name: faulty)
    done = cli("verify", small_file, "--iterations", 30)
    found, expected, _, again = done.out.splitlines()[-4:]
    assert done.code == 1
    assert found.startswith("MISMATCH at change ")
    assert ", tails, action " in found
    assert expected.startswith("  reference: remove ")
    assert cli(*shlex.split(again, posix=os.name == "posix")[3:]).out.endswith(
        done.out[done.out.index("MISMATCH") :]
    )


def test_a_fault_of_the_extended_search_alone_is_found(small):
    class OneShake(ReferenceBackend):
        def open(self, problem, parameters, *rest):
            if parameters.search == "extended":
                parameters = replace(parameters, shakes=1)
            return super().open(problem, parameters, *rest)

    options = {"backend": OneShake(), "iterations": 3, "lag": 0}
    report = filo2x.verify(small, **options)
    assert len(report.covered) == 1
    assert report.mismatch.what.endswith("the extended search)")
    assert "search='extended'" in report.command


def test_a_recording_needs_its_instance():
    with pytest.raises(filo2x.InputError, match="its instance"):
        filo2x.verify(recording="run.rec")
