"""Which worker gets which run."""

import threading

import pytest

pytest.importorskip("distributed")

from cluster_benchmark import local_pool, run_all

from filo2x.bench.cluster import place


@pytest.mark.parametrize(
    ("widths", "cores", "busy", "chosen"),
    [
        ([4, 4, 4], {"a": 4, "b": 4}, {}, {0: "a", 1: "b"}),
        ([1, 4], {"a": 4, "b": 4}, {"b": 2}, {0: "b", 1: "a"}),  # room is kept for a wide run
        ([3, 2, 1], {"a": 4}, {"a": 2}, {1: "a"}),  # a later run fills the gap
        ([9, 1], {"a": 2, "b": 4}, {}, {0: "b", 1: "a"}),  # too wide for all: alone on the largest
        ([4], {"a": 2, "b": 4}, {"b": 1}, {}),  # it waits for a worker that is large enough
        ([1], {}, {}, {}),
    ],
)
def test_a_run_goes_to_the_fullest_worker_that_holds_it(widths, cores, busy, chosen):
    assert place(widths, cores, busy) == chosen


@pytest.mark.slow
def test_wide_runs_of_one_instance_fill_every_worker(small_file):
    three_at_once = threading.Barrier(3, timeout=30)
    with local_pool(3, 8, lambda job: three_at_once.wait()) as pool:
        rows = run_all(pool, [8] * 6, small_file)
    assert sorted((row.seed, row.error) for row in rows) == [(seed, None) for seed in range(6)]
