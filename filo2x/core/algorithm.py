"""The phases of Algorithm 1 as Python calls them: allocate, start the threads, collect."""

import time
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from functools import partial
from typing import Any

from numpy.typing import NDArray

from filo2x.core.assembly import journal as pages
from filo2x.core.assembly.journal import Journal
from filo2x.core.assembly.search import Search, Workbench
from filo2x.core.assembly.snapshot import collect
from filo2x.core.construction.route_estimate import estimate_routes
from filo2x.core.construction.savings import Savings, join_routes, start_routes
from filo2x.core.dispatcher import FAILED, Ring
from filo2x.core.local_search.arcs import invert_lists
from filo2x.core.machine.jit import entry
from filo2x.core.machine.target import IN_A_PAGE
from filo2x.core.model.kdtree import build_tree
from filo2x.core.model.neighbors import fill_rows, nearest_lists
from filo2x.core.model.solution import load_tour
from filo2x.core.model.tours import follow
from filo2x.core.parallel import Worker, read_clock
from filo2x.core.recipe import Kind, Member, Recipe
from filo2x.core.routemin import minimize_routes
from filo2x.core.shaking.annealing import mean_random_cost
from filo2x.core.solver import Solver, generate, process, propose
from filo2x.core.stages import Stages
from filo2x.core.turns import Run, ring_for_turns, take_turns
from filo2x_reference.model.problem import Routes
from filo2x_reference.support.control import Control

PageReader = Callable[[NDArray[Any], NDArray[Any]], None]
_POLL_SECONDS = 0.02


@entry
def run_routemin(bench: Workbench, estimate: int, iterations: int, seconds: float) -> None:
    minimize_routes(bench, estimate, iterations, seconds)


def single_routes(search: Search) -> Savings:
    considered = search.parameters.savings_neighbors
    return Savings(search.graph, search.neighbors, considered, search.stop)


def joined_routes(search: Search, savings: Savings) -> Routes:
    search.control.raise_if_stopped()
    return follow(search.graph, savings.ends.array["is_first"], savings.after.array)


def construct(search: Search) -> Routes:
    savings = single_routes(search)
    join_routes(savings)
    return joined_routes(search, savings)


def routemin(search: Search, routes: Routes, estimate: int, seconds: float) -> Routes:
    bench = Workbench(search, routes)
    bench.equip(search, 1.0)
    run_routemin(bench, estimate, search.parameters.routemin_iterations, seconds)
    return bench.best.routes()


COMMON_ENTRIES = (
    *(build_tree, invert_lists, start_routes, join_routes, estimate_routes, load_tour),
    *(mean_random_cost, read_clock, pages.next_page, collect, run_routemin),
)
PAPER = Recipe(
    lists=nearest_lists,
    construct=construct,
    routemin=routemin,
    kind=Kind(Stages(Solver, lambda search, own: own.equipped(search), propose, generate, process)),
    entries=(*COMMON_ENTRIES, fill_rows),
)


def _read_page(journal: Journal, reader: PageReader) -> None:
    side = int(journal.counters.array[pages.READ]) & 1
    changes, words = journal.pages.array[side].tolist()
    if changes:
        reader(
            journal.headers.array[side * pages.PAGE_CHANGES :][:changes],
            journal.words.array[side * journal.page_words :][:words],
        )


def _drain(journal: Journal, reader: PageReader) -> None:
    ready = pages.next_page(journal, False)
    while ready:
        _read_page(journal, reader)
        ready = pages.next_page(journal, True)


def _report(worker: Worker, control: Control) -> None:
    solver = worker.solver
    best_cost, temperature = solver.bench.best.cost, solver.annealing.temperature
    control.report(solver.iterations, best_cost, solver.discarded, temperature)
    if control.wants_routes:
        routes = solver.bench.best.routes() if IN_A_PAGE else worker.snapshot.poll()
        if routes is not None:
            control.deliver(routes)


def _run_on_threads(runs: list[Run], ring: Ring, attend: Callable[[], None]) -> None:
    with ThreadPoolExecutor(len(runs), "filo2x-solver") as pool:
        try:
            running = {pool.submit(run) for _, run in runs}
            while running:
                done, running = wait(running, _POLL_SECONDS, FIRST_EXCEPTION)
                for future in done:
                    future.result()
                attend()
        finally:
            ring.counters.array[FAILED] = 1


def coreopt(
    kind: Kind,
    search: Search,
    routes: Routes,
    count: int,
    lag: int | None,
    budget: float,
    reader: PageReader | None,
    slots: int,
    jitter: int,
) -> list[Member]:
    """Run ``count`` solvers to the end. ``reader`` gets every processed change, page by page."""
    began = time.perf_counter()
    team = [kind.member(search, routes, number, budget) for number in range(count)]
    solvers = [solver for solver, _ in team]
    most_words = len(solvers[0].words.array)
    if IN_A_PAGE:
        lag, slots = ring_for_turns(count, lag)
    ring = Ring(count, lag, slots, most_words)
    labels = search.graph.label
    journal, silent = Journal(reader is not None, most_words, labels), Journal(False, 0, labels)
    workers = [Worker(s, ring, silent if s.number else journal, jitter) for s in solvers]
    ring.started = read_clock(solvers[0].bench.system) - (time.perf_counter() - began)

    def attend() -> None:
        _report(workers[0], search.control)
        if reader:
            _drain(journal, reader)

    runs: list[Run] = [(w, partial(kind.run_solver, w, team[w.solver.number][1])) for w in workers]
    (take_turns if IN_A_PAGE else _run_on_threads)(runs, ring, attend)
    if reader:
        _read_page(journal, reader)
    return team
