"""Files as people really keep them. Each gives its right cost, or a message that names the cause.

The costs in ``cases.json`` are optima. Its words are regular expressions, in either letter case.
"""

import json
import re
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[1] / "samples/cases"
CASES = json.loads((FOLDER / "cases.json").read_text("utf-8"))


@pytest.mark.parametrize("arguments", CASES, ids=lambda arguments: arguments.split()[0])
def test_a_file_gives_its_optimum_or_its_true_cause(arguments, cli, monkeypatch):
    monkeypatch.chdir(FOLDER)
    ((outcome, expected),) = CASES[arguments].items()
    file, *options = arguments.split()
    iterations = 300 if outcome == "cost" else 0
    done = cli("solve", file, *options, "--solvers=1", f"--iterations={iterations}", "--json")
    assert (done.code == 2) == (outcome == "refusal"), done.err
    if outcome == "cost":
        assert (done.code, done.json()["cost"]) == (0, pytest.approx(expected, rel=1e-4))
        return
    opening = {"refusal": "filo2x: error", "warning": "filo2x: warning", "says": "vehicles:"}
    lines = [line for line in done.err.splitlines() if line.startswith(opening[outcome])]
    said = " ".join(lines).replace(file, "")
    assert all(re.search(word, said, re.IGNORECASE) for word in expected), done.err
