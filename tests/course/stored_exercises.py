"""The notebooks' exercises, as they are stored."""

import json
import re
from pathlib import Path


def exercises():
    """For each exercise: its cell, the last line of that, and the answer in the cell below.

    The answer ends with that line too, for a reader who pastes it over the cell. Here it lacks it.
    """
    found = {}
    for path in sorted((Path(__file__).parents[2] / "tutorials").glob("*.ipynb")):
        cells = json.loads(path.read_text("utf-8"))["cells"]
        for number, cell in enumerate(cells):
            if "exercise" in cell["metadata"].get("tags", []):
                call, below = cell["source"][-1], "".join(cells[number + 1]["source"])
                answer = re.search(r"```python\n(.*)```", below, re.DOTALL)[1]
                assert answer.endswith(f"\n{call}\n"), answer
                answer = answer.removesuffix(f"{call}\n")
                found[call.split('"')[1]] = "".join(cell["source"]), call, answer
    return found


EXERCISES = exercises()
