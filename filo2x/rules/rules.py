"""``filo2x.Rules``."""

import inspect
import os
import pickle
from dataclasses import dataclass, field
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

from filo2x.errors import InputError
from filo2x.rules.digests import source_digest
from filo2x.rules.files import located, rules_among, run_file
from filo2x.rules.reach import Copier, undecorated
from filo2x.system.files import FilePath
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.model.rules import ARGUMENTS, Rule, RuleSet, name_of
from filo2x_reference.shaking.rule_calls import failure

RulesNote = dict[str, str | None]
"""``name``, ``digest``, and the name of the function for each of the three rules, or None."""


@dataclass(frozen=True, init=False, repr=False)
class Rules(RuleSet):
    """Your own functions in place of three decisions of the search. Give one or more.

    Args:
        ruin: ``ruin(view, seed, count)`` removes about ``count`` customers near ``seed``, with
            ``view.remove``.
        order: ``order(view, customer)`` gives a number. The removed customers go back from the
            least number up, and equal ones in the order of their removal.
        tolerance: ``tolerance(cost, best, progress, usual)`` gives how much dearer than ``cost`` a
            neighbour may be. ``usual`` is annealing's -T ln U, and ``progress`` runs from 0 to 1.
        name: What results and reports call these rules. By default, the functions' names.
    """

    name: str
    _digest: str | None = field(init=False, compare=False)
    """It is fixed where the source could be gone by the time that someone asks."""

    def __init__(
        self,
        ruin: Rule | None = None,
        order: Rule | None = None,
        tolerance: Rule | None = None,
        name: str | None = None,
    ) -> None:
        super().__init__(
            ruin=undecorated(ruin), order=undecorated(order), tolerance=undecorated(tolerance)
        )
        if not self.given():
            raise InputError("Rules needs at least one of ruin, order and tolerance")
        for role, rule in self.given().items():
            _check_arguments(role, rule)
        usual = "+".join(map(name_of, self.given().values()))
        vars(self).update(name=usual if name is None else str(name), _digest=None)

    @classmethod
    def load(cls, source: "RulesSource") -> "Rules":
        """The functions ``ruin``, ``order`` and ``tolerance`` of a Python file or a module.

        A name such as ``"worst_removal"`` stands for that file of ``filo2x.gallery``. The file is
        run, so load only files that you trust.
        """
        if isinstance(source, Rules):
            return source
        if isinstance(source, ModuleType):
            place = getattr(source, "__file__", None) or source.__name__
            return cls(**rules_among(vars(source), place), name=source.__name__.rpartition(".")[2])
        if not isinstance(source, str | os.PathLike):
            example = "as in rules=filo2x.Rules(ruin=my_ruin)"
            kind = type(source).__name__
            raise InputError(f"rules must be a file, a module or Rules, {example}, not a {kind}")
        path = located(source)
        rules = cls(**rules_among(run_file(path), path), name=Path(path).stem)
        vars(rules)["_digest"] = rules.digest
        return rules

    @property
    def digest(self) -> str:
        """A SHA-256 digest of the rules' source, with their helper functions and constants."""
        return self._digest or source_digest(self.given())

    def as_dict(self) -> RulesNote:
        """What results, recordings and benchmark rows keep: names and the digest, but no code."""
        names = {role: name_of(rule) for role, rule in self.given().items()}
        return {"name": self.name, **dict.fromkeys(ARGUMENTS), **names, "digest": self.digest}

    def parts(self) -> Parts:
        """For the functions and classes of the reference that take ``parts``."""
        return Parts(rules=self)

    def __reduce__(self) -> tuple[Any, ...]:
        """The code travels too, so another machine needs none of the user's files."""
        import cloudpickle

        files: dict[FunctionType, str] = {}  # cloudpickle drops them, and errors must name them

        def noted(function: FunctionType) -> FunctionType:
            files[function] = function.__code__.co_filename
            return function

        copier = Copier(noted)
        copies = {role: copier.copy(rule) for role, rule in self.given().items()}
        return _unpickled, (cloudpickle.dumps((copies, files)), self.name, self.digest)

    def __repr__(self) -> str:
        return f"<Rules {self.name!r}: {', '.join(self.given())}>"


RulesSource = Rules | ModuleType | FilePath


def _unpickled(functions: bytes, name: str, digest: str) -> Rules:
    copies, files = pickle.loads(functions)
    for function, file in files.items():
        function.__code__ = function.__code__.replace(co_filename=file)
    rules = Rules(**copies, name=name)
    vars(rules)["_digest"] = digest
    return rules


def _check_arguments(role: str, rule: Rule) -> None:
    wanted = f"a function of ({', '.join(ARGUMENTS[role])})"
    if not callable(rule):
        raise InputError(f"the rule {role} must be {wanted}, not {rule!r:.60}")
    try:
        inspect.signature(rule).bind(*ARGUMENTS[role])
    except (TypeError, ValueError):
        raise failure(role, rule, f"must be {wanted}") from None
