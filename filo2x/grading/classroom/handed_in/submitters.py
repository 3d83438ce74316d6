"""Gradescope's ``submission_metadata.yml``, which says whose each folder of its export is."""

import yaml

from filo2x.errors import InputError
from filo2x.grading.classroom.handed_in.archives import Allowance, Item, UnreadableError
from filo2x.grading.classroom.handed_in.senders import Sender
from filo2x.grading.classroom.roster import GRADESCOPE
from filo2x.system.text import as_text

METADATA = "submission_metadata.yml"
_MEGABYTES = 1000
"""It holds the results of every attempt of every student."""
_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
"""It reads every value as text, so that an id keeps its zeros, and passes over Ruby's tags."""


def read_submitters(item: Item) -> dict[str, list[Sender]]:
    """By the name of the folder, such as ``submission_4711``. A group has several."""
    try:
        text = as_text(Allowance(_MEGABYTES).read(item.open), str(item))
        entries = yaml.load(text, _LOADER)
        return {folder: _senders(folder, entry) for folder, entry in entries.items()}
    except UnreadableError as error:
        raise InputError(f"{error}: export the submissions again", str(item)) from None
    except (yaml.YAMLError, LookupError, TypeError, AttributeError) as error:
        mark = getattr(error, "problem_mark", None)
        cause = "it is not as Gradescope writes it: export the submissions again"
        raise InputError(cause, str(item), mark and mark.line + 1) from None


def _senders(folder: str, entry: dict[str, list[dict[str, str]]]) -> list[Sender]:
    senders = []
    for person in entry[":submitters"]:
        ids = tuple(filter(None, (person.get(kind, "").strip() for kind in (":sid", ":email"))))
        name = person.get(":name", "").strip() or ids[0]
        senders.append(Sender(GRADESCOPE, name, ids[0] if ids else "", "", ids=ids))
    return [s._replace(team=folder) for s in senders] if len(senders) > 1 else senders
