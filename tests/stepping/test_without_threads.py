"""The stepper that a browser uses, which runs again from the start, against the one on a thread."""

import sys
import threading

import pytest

import filo2x
from filo2x.stepping import LISTINGS, Stepper, traced_run
from filo2x.system import threads
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.local_search.operators import OPERATORS

TIGHT = filo2x.Instance(
    coordinates=[(0, 0), (9, 1), (8, 4), (-7, 2), (-9, -3), (1, 9), (2, -8), (5, 6)],
    demands=[0, 4, 4, 3, 3, 6, 7, 3],
    capacity=10,
    rounding="round",
)
"""Savings leaves a route too many, so Algorithm 1 calls Algorithm 2."""
SETTINGS = {"iterations": 2, "routemin_iterations": 2}
FEW_OPERATORS = Parts(operators=OPERATORS[:2])


def forbid_threads(monkeypatch, batch):
    monkeypatch.setattr(threads, "_HAS_THREADS", False)
    monkeypatch.setattr(traced_run, "_LEAST_BATCH", batch)
    monkeypatch.setattr(traced_run, "_MOST_BATCH", batch)
    monkeypatch.setattr(threading.Thread, "start", lambda thread: pytest.fail("a thread"))


@pytest.mark.parametrize("algorithm", LISTINGS)
def test_the_steps_are_the_same_across_a_dozen_batches(monkeypatch, algorithm):
    def steps():
        return list(Stepper(TIGHT, FEW_OPERATORS, algorithm=algorithm, **SETTINGS))

    threaded = steps()
    assert algorithm != "filo2" or {step.algorithm for step in threaded} == set(LISTINGS)
    forbid_threads(monkeypatch, batch=len(threaded) // 12 + 1)
    assert steps() == threaded


def test_a_part_that_fails_does_so_at_its_own_step_and_the_trace_function_is_kept(monkeypatch):
    def accept(delta, temperature, rng):
        raise KeyError("mine")

    forbid_threads(monkeypatch, batch=10_000)
    before = sys.gettrace()
    stepper = Stepper(TIGHT, Parts(accept=accept), algorithm="coreopt", **SETTINGS)
    assert stepper.run_to("coreopt", 16).line == 16
    with pytest.raises(KeyError, match="mine"):
        stepper.forward()
    assert sys.gettrace() is before
