"""Choosing where a campaign runs, and getting that place ready."""

import contextlib
from collections.abc import Callable, Iterator
from importlib.util import find_spec

from filo2x.bench.campaign import Campaign, Pool
from filo2x.bench.local import LocalPool
from filo2x.errors import InputError
from filo2x.running.options import usable_cores


@contextlib.contextmanager
def prepared_pool(
    campaign: Campaign, cores: int | None, scheduler: str | None, tell: Callable[[str], None]
) -> Iterator[Pool]:
    """Compiles all that the missing runs need, so that a fault shows before the first of them."""
    with contextlib.closing(_pool(cores, scheduler)) as pool:
        jobs = {job.setting: job for job in campaign.missing if job.setting.backend}.values()
        for backend in sorted({job.setting.backend or "" for job in jobs}):
            tell(f"Preparing the {backend} backend, outside the timings.")
            for job in jobs:
                if job.setting.backend == backend:
                    pool.prepare(job)
        yield pool


def _pool(cores: int | None, scheduler: str | None) -> Pool:
    if scheduler is None:
        return LocalPool(cores or usable_cores())
    if find_spec("distributed") is None:
        raise InputError('a scheduler needs Dask: pip install "dask[distributed]"')
    from filo2x.bench.cluster import ClusterPool

    return ClusterPool(scheduler)
