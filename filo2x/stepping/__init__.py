"""Watch the reference work: one line at a time, or one solver at a time, or on a made-up clock."""

from filo2x_reference.scheduler import DISPATCHER, IllegalStepError, Scheduler, Turn

from .clock import Prediction, Stage, StageTimes, predict, simulate
from .pseudocode import LISTINGS, Line, Listing
from .step import Location, Step
from .stepper import Stepper

__all__ = [
    "DISPATCHER",
    "LISTINGS",
    "IllegalStepError",
    "Line",
    "Listing",
    "Location",
    "Prediction",
    "Scheduler",
    "Stage",
    "StageTimes",
    "Step",
    "Stepper",
    "Turn",
    "predict",
    "simulate",
]
