"""Interactive widgets, to click and step through, each driven by the real reference or core.

Python turns what the search does into JSON, and the modules in ``js`` draw it.
"""

from filo2x.widgets.explorer.explanation import Explanation
from filo2x.widgets.explorer.widget import MoveExplorer, move_explorer
from filo2x.widgets.lab.opening import parallel_lab
from filo2x.widgets.lab.puzzle_widget import PuzzleLab, lab_puzzle
from filo2x.widgets.lab.widget import ParallelLab
from filo2x.widgets.live.widget import LiveRun, live_run
from filo2x.widgets.stepping.widget import StepperWidget, stepper

__all__ = [
    "Explanation",
    "LiveRun",
    "MoveExplorer",
    "ParallelLab",
    "PuzzleLab",
    "StepperWidget",
    "lab_puzzle",
    "live_run",
    "move_explorer",
    "parallel_lab",
    "stepper",
]
