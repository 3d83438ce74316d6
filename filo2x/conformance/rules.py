"""Users' rules on a backend that takes them, against the same rules on the reference."""

import math
from dataclasses import replace

import pytest

from filo2x import backends
from filo2x.backends.abilities import lacks_limits, open_engine, with_rules
from filo2x.conformance.base import SuiteBase
from filo2x.verification.audit import Auditor, compare_run
from filo2x.verification.cases import EXTENDED, PAPER, Case, hard_cases
from filo2x.verification.limit_cases import limit_cases
from filo2x.verification.metric_cases import metric_cases
from filo2x_reference.model.rules import RuleSet
from filo2x_reference.shaking.view import View


def reading(view: View, i: int) -> int:
    """A number that changes with all that the view shows of a customer."""
    places = view.before(i) + 2 * view.after(i) + 3 * view.first(i) + 5 * view.last(i)
    totals = view.load(i) + 7 * view.stops(i) + view.capacity + view.routes + view.removed
    costs = view.cost(i, view.after(i)) + 2 * view.cost(0, i) + view.demand(i)
    near = view.neighbor(i, view.below(view.customers + 1)) + view.neighbor(0, view.below(3))
    return places + totals + costs + near + view.is_removed(view.after(i))


def ruin(view: View, seed: int, count: int) -> None:
    """It removes nobody at times, and some twice."""
    for k in range(min(count, 7)):
        i = view.neighbor(seed, k // 2) or seed
        if reading(view, i) % 4 > 0:
            view.remove(i)


def order(view: View, customer: int) -> float:
    """It has many ties."""
    return math.inf if view.uniform() < 0.1 else reading(view, customer) % 3 - 1


def tolerance(cost: float, best: float, progress: float, usual: float) -> float:
    """It is at times negative, and at times infinite."""
    choice = int(cost + 3 * best + 100 * progress + usual) % 5
    return (-math.inf, -3.0, 0.0, 0.02 * best, math.inf)[choice]


_CHOICES = {
    "all": RuleSet(ruin=ruin, order=order, tolerance=tolerance),
    "ruin": RuleSet(ruin=ruin),
    "order": RuleSet(order=order),
}


class RuleTests(SuiteBase):
    @pytest.mark.parametrize(
        ("search", "choice"),
        [("paper", "all"), ("paper", "order"), ("extended", "all"), ("extended", "ruin")],
    )
    def test_rules_take_the_same_steps_as_on_the_reference(self, search: str, choice: str) -> None:
        if not hasattr(backends.load(self.backend), "with_rules"):
            pytest.skip("the backend does not run rules")
        cases = [*hard_cases(), *metric_cases(), *(limit_cases() if search == "extended" else [])]
        for case in cases if choice == "all" else cases[4:7]:
            self._compare_ruled(
                case.under(PAPER if search == "paper" else EXTENDED), _CHOICES[choice]
            )

    def _compare_ruled(self, case: Case, rules: RuleSet) -> None:
        parameters = self.parameters(case)
        parameters = replace(parameters, iterations=3 if parameters.search == "extended" else 8)
        backend = with_rules(self.backend, rules)
        if not lacks_limits(backend, case.problem):
            engine = open_engine(backend, case.problem, parameters, 2)
            auditor = Auditor(case.problem, parameters, rules)
            compare_run(auditor, engine, engine.savings(), 2, 1)
