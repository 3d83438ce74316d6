"""For an oral check: a student's own rules, each with a new case and its worked answer."""

from filo2x.grading.variants.exams import family_named
from filo2x.grading.variants.keys import Lot


def worked_variant(name: str, key: str, student: str) -> str:
    """As Markdown. The cases are drawn apart from those of the brief and of the marking."""
    family, lot = family_named(name), Lot.of(key, name, student)
    rules = family.rules(lot)
    parts = [f"# {family.title}", f"Variant {lot.tag}.", family.introduction, family.setting(rules)]
    for task, rule in zip(family.tasks, rules, strict=True):
        parts += [f"## `{task.call}`", task.stated(rule), "### Worked answer"]
        parts.append(f"```py\n{task.worked(rule, lot.stream('oral', task.function))}\n```")
    return "\n\n".join(filter(None, parts))
