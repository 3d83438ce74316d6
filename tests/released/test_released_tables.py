"""filo2x 0.2 recorded a run on each of these tables, which are now read otherwise, or refused.

They are never recorded again. A replay matches only the very numbers that 0.2 read.
"""

from pathlib import Path

import pytest

import filo2x
from filo2x.recording.reader import Recording

SAMPLES = Path(__file__).parents[1] / "samples"
RECORDINGS = sorted((SAMPLES / "readings-0.2").glob("*.rec"))


@pytest.mark.filterwarnings("ignore::filo2x.SolverWarning")
@pytest.mark.parametrize("recording", RECORDINGS, ids=lambda path: path.stem)
def test_a_recording_replays_on_the_reading_of_its_release(recording):
    files = (SAMPLES / folder for folder in ("readings-0.2", "cases"))
    (table,) = {path for folder in files for path in folder.glob(f"{recording.stem}.*")} - {
        recording
    }
    result = filo2x.replay(table, recording, backend="reference")
    assert result.instance.customers == Recording(recording).setup.instance["customers"]
    assert filo2x.check(result.instance, result.routes) == []
