import json
import signal
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

import filo2x
from filo2x.cli import main
from filo2x.formats.tsplib.writer import write_instance

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# A shell's background job ignores Ctrl-C, and so would the processes that the tests interrupt.
if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)
# Under nohup, the same goes for a closed terminal.
if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) == signal.SIG_IGN:
    signal.signal(signal.SIGHUP, lambda *_: None)  # unlike SIG_IGN, a handler is not inherited


@pytest.fixture(scope="session", autouse=True)
def _compiling_shared_out(request):
    """In a whole run, each worker compiles some of the searches, and loads the rest from disk."""
    worker = getattr(request.config, "workerinput", None)
    if worker is None or len(request.session.items) < 1000:
        return
    from filo2x.backends.compiled import RECIPES
    from filo2x.core.extended.fleet import run_removal
    from filo2x.core.extended.recipe import LIMITED, TIMED
    from filo2x.core.machine.jit import compile_now

    def whole(kind):
        return [kind.run_solver, kind.run_component, kind.process_outbox]

    paper, shakes, extended = (recipe.kind for recipe in RECIPES.values())
    shares = [
        [*TIMED.entries, *whole(TIMED.kind), run_removal],
        [extended.run_solver, LIMITED.kind.run_solver, *whole(paper), *whole(shakes)],
    ]
    for share in shares[int(worker["workerid"][2:]) :: worker["workercount"]]:
        for entry in share:
            compile_now(entry)


@pytest.fixture
def shared():
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("the public instances are not beside the checkout")
    return folder


@pytest.fixture
def small():
    return filo2x.generate(30, seed=1, route_length=5)


@pytest.fixture
def small_file(small, tmp_path):
    write_instance(small, tmp_path / "small.vrp")
    return tmp_path / "small.vrp"


@dataclass
class Output:
    code: int
    out: str
    err: str

    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    def run(*arguments):
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as exit_:
            code = exit_.code
        return Output(code, *capsys.readouterr())

    return run
