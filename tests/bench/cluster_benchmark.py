"""How well a campaign fills a local Dask cluster, with sleeps for runs.

    python tests/bench/cluster_benchmark.py

The ideal is the least number of rounds in which the workers' cores could hold all the runs.
"""

import contextlib
import math
import tempfile
import time
from pathlib import Path
from unittest import mock

import distributed

from filo2x.bench import cluster
from filo2x.bench.jobs import Job, Outcome
from filo2x.bench.rows import Setting

WORKERS, CORES, SECONDS = 4, 16, 2.0
CAMPAIGNS = {
    "10 runs of 16 solvers": [16] * 10,
    "40 runs of 8 solvers": [8] * 40,
    "10 seeds of 1 to 10 solvers": list(range(1, 11)) * 10,
    "10 seeds of 1, 2, 4, 8 and 16 solvers": [1, 2, 4, 8, 16] * 10,
}


@contextlib.contextmanager
def local_pool(workers, cores, run):
    """Its workers are in this process, and call ``run(job)`` in place of a solver."""

    def execute(job, stop):
        run(job)
        return Outcome(job.row())

    with (
        mock.patch.object(cluster, "execute", execute),
        distributed.LocalCluster(
            n_workers=workers,
            threads_per_worker=cores,
            processes=False,
            protocol="tcp://",
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            silence_logs=50,
        ) as local,
        contextlib.closing(cluster.ClusterPool(local.scheduler_address)) as pool,
    ):
        yield pool


def run_all(pool, widths, instance):
    for seed, width in enumerate(widths):
        pool.submit(Job(None, Setting(program="filo2x", solvers=width), seed, instance))
    return [pool.next_outcome().row for _ in widths]


def main():
    with (
        tempfile.TemporaryDirectory() as folder,
        local_pool(WORKERS, CORES, lambda job: time.sleep(SECONDS)) as pool,
    ):
        instance = Path(folder, "instance.vrp")
        instance.write_text("never read")
        for name, widths in CAMPAIGNS.items():
            ideal = SECONDS * math.ceil(sum(widths) / (WORKERS * CORES))
            began = time.monotonic()
            rows = run_all(pool, widths, instance)
            seconds = time.monotonic() - began
            assert [row.error for row in rows] == [None] * len(widths)
            print(f"{name}: {seconds:.1f} s, {seconds / ideal:.2f} times the ideal", flush=True)


if __name__ == "__main__":
    main()
