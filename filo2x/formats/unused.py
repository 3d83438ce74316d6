"""What a reader leaves of an input. Every filled cell, sheet and key is used, or ends up here.

A reader hands each part that it does not use to ``Choices.leave``. Unless the user has set it
aside, the part is then refused, warned of or only listed, according to its trait.
"""

import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from filo2x.errors import InputError, warn
from filo2x.model.instance import Instance
from filo2x.model.releases import is_old_reading
from filo2x.system.files import FilePath

UNUSED = "unused: "
NAMING = 'Name other headings, as with --columns "x=East,y=North,demand=Boxes"'
TEMPLATE = ". For a workbook to fill in, run filo2x template day.xlsx"
"""It ends a refusal that could not find the columns."""
_MOST_NAMED = 12


class Trait(NamedTuple):
    """What an unused part seems to state."""

    name: str
    is_grave: bool = False
    """A plan that passed over it would be wrong, so it is refused. Any other gives a warning."""
    advice: str = ""
    role: str = ""
    """The role in ``--columns`` that would use the part. It follows the advice."""


@dataclass(frozen=True)
class Unused:
    what: str
    """In words, as "the sheet 'Notes'"."""
    name: str = ""
    """What ``--columns ignore=`` calls it. Without one, only ``ignore=*`` sets it aside."""
    trait: Trait | None = None
    path: FilePath | None = None
    line: int | None = None
    is_set_aside: bool = False


def refuse_grave(parts: Sequence[Unused]) -> None:
    """All in one message, so that following its advice once is enough."""
    grave = [p for p in parts if p.trait and p.trait.is_grave and not p.is_set_aside]
    if grave and not is_old_reading():
        verb, them = ("is", "it") if len(grave) == 1 else ("are", "them")
        cause = f"{_listed(grave)} {verb} not supported. {_advice(grave)}"
        advice = f"To solve without {them}, give {_ignoring(grave)}"
        raise InputError(cause + advice, grave[0].path, grave[0].line)


def settle(instance: Instance, parts: Sequence[Unused], strict: bool) -> None:
    """Refuse or warn of what is left, and list it on the instance."""
    if is_old_reading():
        return
    refuse_grave(parts)
    left = [part for part in parts if not part.is_set_aside]
    if strict and left:
        cause = f"--strict refuses what is left unused: {_listed(left)}. {_advice(left)}"
        raise InputError(f"{cause}To set it aside, give {_ignoring(left)}", left[0].path)
    for trait in dict.fromkeys(part.trait for part in left if part.trait):
        alike = [part for part in left if part.trait == trait]
        verb, they = ("is", "it") if len(alike) == 1 else ("are", "they")
        cause = f"{_listed(alike, False)} {verb} not used, though {they} may state {trait.name}. "
        cause += f"{_advice(alike)}To end this warning, give {_ignoring(alike)}"
        warn(InputError(cause, alike[0].path, alike[0].line))
    instance.unused = (*instance.unused, *(part.what for part in left))
    if parts:
        briefly = (re.sub(r"^the column (?=\S.*['\"]$)", "", part.what) for part in parts)
        instance.understood = (*instance.understood, UNUSED + ", ".join(briefly))


def _listed(parts: Sequence[Unused], with_traits: bool = True) -> str:
    words = [
        f"{part.what} ({part.trait.name})" if part.trait and with_traits else part.what
        for part in parts[:_MOST_NAMED]
    ]
    if len(parts) > _MOST_NAMED:
        words.append(f"{len(parts) - _MOST_NAMED:,} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _advice(parts: Sequence[Unused]) -> str:
    """A sentence for each trait that has one."""
    sentences: dict[str, str] = {}
    for part in parts:
        if part.trait and part.trait.advice:
            how = f" --columns {option(part.trait.role, part.name)}" if part.trait.role else ""
            sentences.setdefault(part.trait.advice, f"{part.trait.advice}{how}. ")
    return "".join(sentences.values())


def _ignoring(parts: Sequence[Unused]) -> str:
    names = list(dict.fromkeys(part.name for part in parts))
    if not all(names) or len(names) > 3 * _MOST_NAMED:
        names = ["*"]
    between = ",ignore=" if any("," in name for name in names) else ","
    return f"--columns {option('ignore', between.join(names))}"


def without(name: str, what: str = "it") -> str:
    """It ends the refusal of a part."""
    return f". To solve without {what}, give --columns {option('ignore', name)}"


def option(role: str, heading: str) -> str:
    return quoted(f"{role}={' '.join(heading.split())[:2000]}")


def quoted(word: str) -> str:
    """So that it can be pasted. Double quotes work in every shell, if nothing expands."""
    if re.fullmatch(r"[\w=./-]+", word):
        return word
    return shlex.quote(word) if re.search(r'["$`\\!%]', word) else f'"{word}"'
