"""The rubrics name the package's own answers by their paths, which must follow the code."""

import ast
import functools
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from filo2x.grading import grade_source
from filo2x.grading.catalog import ASSIGNMENTS
from filo2x.grading.classroom import similarity
from filo2x_reference.model.problem import Problem
from filo2x_reference.model.search import Search
from filo2x_reference.model.solution import Solution
from filo2x_reference.support.randomness import Random

ROOT = Path(__file__).parents[2]


@functools.cache
def functions_under(prefix):
    """Their full names, in the files that the prefix can mean."""
    root = ROOT / "reference" if prefix.startswith("filo2x_reference") else ROOT
    names = []
    for path in (root / prefix.partition(".")[0]).rglob("*.py"):
        module = ".".join(path.relative_to(root).with_suffix("").parts) + "."
        if module.startswith(prefix) or prefix.startswith(module):
            for node in ast.parse(path.read_bytes()).body:
                if isinstance(node, ast.FunctionDef):
                    names.append(module + node.name)
                elif isinstance(node, ast.ClassDef):
                    methods = (each for each in node.body if isinstance(each, ast.FunctionDef))
                    names += [f"{module}{node.name}.{method.name}" for method in methods]
    return [name for name in names if name.startswith(prefix)]


def test_every_answer_that_a_rubric_names_exists():
    prefixes = {prefix for assignment in ASSIGNMENTS.values() for prefix in assignment.answers}
    assert [prefix for prefix in prefixes if not functions_under(prefix)] == []


def test_every_file_that_similarity_compares_with_exists():
    assert [part for part in similarity._WITH_ANSWERS if not any(ROOT.glob(f"filo2x/{part}"))] == []


@pytest.mark.parametrize(
    ("assignment", "path", "call", "flagged"),
    [
        ("savings", "filo2x_reference.savings", "savings(search)", "savings.savings"),
        ("moves", "filo2x_reference.operators", "OPERATORS[0].move(plan, 1, 2)", ".move"),
        ("moves", "filo2x.conformance.twins", "moved('tails', [[1], [2]], 1, 2)", "twins.moved"),
        (
            "swap-star",
            "filo2x.verification.twins",
            "cheapest_insertion(problem, [[1]], 2)",
            "twins.cheapest_insertion",
        ),
        ("ruin-recreate", "filo2x_reference.ruin", "random_walk(plan, 1, 1, rng)", "random_walk"),
        (
            "ruin-recreate",
            "filo2x.conformance.twins",
            "cheapest_insertion(problem, [], 2)",
            "twins.cheapest_insertion",
        ),
        ("synchronization", "filo2x.conformance.twins", "applied([[1]], [])", "twins.applied"),
        ("cache-and-undo", "filo2x_reference.cache", "Cache(3)", "Cache.__init__"),
        ("numba-port", "filo2x_reference.randomness", "mix(1)", "randomness.mix"),
    ],
)
def test_an_answer_is_flagged_under_its_path_in_any_release(
    monkeypatch, assignment, path, call, flagged
):
    """What the call needs is made outside the submission, so only the call can be flagged."""
    problem = Problem([0, 3, 0], [0, 0, 4], [0, 1, 1], 2)
    search = Search(problem)
    given = SimpleNamespace(
        problem=problem, search=search, plan=Solution(search, [[1], [2]]), rng=Random(0)
    )
    monkeypatch.setitem(sys.modules, "given", given)
    source = f"from given import *\nimport {path} as module\nmodule.{call}\nraise SystemExit"
    report = grade_source(source, assignment=assignment)
    assert report.error == "a call of sys.exit on line 4"
    assert report.borrowed.endswith(flagged)
