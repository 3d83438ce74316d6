"""Watch the reference work: one line at a time, or one solver at a time, or on a made-up clock."""

from filo2x.stepping.clock import Prediction, Stage, StageTimes, predict, simulate
from filo2x.stepping.pseudocode import LISTINGS, Line, Listing
from filo2x.stepping.rule_parts import Scheduler
from filo2x.stepping.step import Location, RuleCall, Step
from filo2x.stepping.stepper import Stepper
from filo2x_reference.labs.scheduler import DISPATCHER, IllegalStepError, Turn

__all__ = [
    "DISPATCHER",
    "LISTINGS",
    "IllegalStepError",
    "Line",
    "Listing",
    "Location",
    "Prediction",
    "RuleCall",
    "Scheduler",
    "Stage",
    "StageTimes",
    "Step",
    "Stepper",
    "Turn",
    "predict",
    "simulate",
]
