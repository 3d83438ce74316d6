"""Which setting each other setting is tested against."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from filo2x.bench.rows import Setting
from filo2x.errors import InputError, excerpt

BUILT_IN = "built-in"
_SHOWN_DIGITS = 8


def version_of(rules: Mapping[str, str | None]) -> str:
    """Such as ``worst#1a2b3c4d``, which tells two edits of ``worst.py`` apart."""
    return f"{rules['name']}#{str(rules['digest'])[:_SHOWN_DIGITS]}"


def pairs(settings: Sequence[Setting], name: str | None) -> Iterator[tuple[Setting, Setting]]:
    """Each setting that has a baseline, and that baseline. The plainest settings come first."""
    for setting in settings:
        rivals = [other for other in settings if _limits(other) == _limits(setting)]
        if name is not None:
            rivals = [other for other in rivals if _answers_to(other, name)]
            rivals.sort(key=partial(_distance, setting))
        elif setting.rules and setting.without_rules() in rivals:
            rivals = [setting.without_rules()]
        if rivals and rivals[0] != setting:
            yield setting, rivals[0]


def require_baseline(settings: Sequence[Setting], name: str) -> None:
    named = [setting for setting in settings if _answers_to(setting, name)]
    if not named:
        names = ", ".join(sorted({word for setting in settings for word in _names(setting)}))
        raise InputError(f"no setting has the baseline's name {excerpt(name)}; there are {names}")
    versions = {version_of(setting.rules) for setting in named if setting.rules}
    if len(versions) > 1 and all(setting.rules.get("name") == name for setting in named):
        raise InputError(f"the baseline could be {' or '.join(sorted(versions))}: name one")


def _limits(setting: Setting) -> tuple[int | None, float | None]:
    return setting.iterations, setting.time_limit


def _distance(setting: Setting, other: Setting) -> int:
    """In how many fields they differ, apart from their rules."""
    ours, theirs = vars(setting.without_rules()), vars(other.without_rules())
    return sum(ours[name] != theirs[name] for name in ours)


def _answers_to(setting: Setting, name: str) -> bool:
    names = {word.casefold() for word in _names(setting)}
    return name.casefold() in names or names >= set(name.casefold().split() or [""])


def _names(setting: Setting) -> list[str]:
    if setting.program != "filo2x":
        return [setting.program]
    names = [setting.program, setting.backend, setting.search, setting.label]
    names += [f"x={setting.solvers}", None if setting.lag is None else f"lag={setting.lag}"]
    names += [f"{name}={value}" for name, value in setting.parameters.items()]
    names += [setting.rules["name"], version_of(setting.rules)] if setting.rules else [BUILT_IN]
    return [name for name in names if name]
