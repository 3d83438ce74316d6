"""The classroom assignments' grader, and what their notebooks need.

The grader guards against accidents. It is not a security sandbox: a submission runs with all the
rights of whoever grades it.
"""

from filo2x.grading.project.solver import OwnSolver, own_solver
from filo2x.grading.reports.report import Report
from filo2x.grading.rubrics.faulty_backends import suspect
from filo2x.grading.runner.grader import grade
from filo2x.grading.runner.marking import grade_source
from filo2x.grading.submission import if_written, load

__all__ = [
    "OwnSolver",
    "Report",
    "grade",
    "grade_source",
    "if_written",
    "load",
    "own_solver",
    "suspect",
]
