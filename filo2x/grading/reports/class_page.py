"""A class on one page: for each line of the rubric, how many passed, and the commonest failure.

The page names nobody, so that it can be shown in class. It carries the results that it is made
from, so that grading one student again changes that student's share of it alone.
"""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from filo2x.display.markup import counted, text
from filo2x.grading.reports.feedback import failure_as_html
from filo2x.grading.reports.marks import Failure, Mark

_DATA = re.compile(r'<script type="application/json" id="results">(.*?)</script>', re.DOTALL)
_ERROR = re.compile(r"\w+(Error|Exception|Exit)\b")
_STYLE = """
:root{color-scheme:light dark}
body{font-family:system-ui,sans-serif;max-width:60rem;margin:2rem auto;padding:0 1rem}
td,th{text-align:left;padding:3px 16px 3px 0} h3{margin:1.6em 0 0} p{margin:.5em 0}
pre{overflow-wrap:anywhere;background:#8882;padding:8px} a{color:inherit}
.bar{width:min(14rem,25vw);height:.9em;background:#8884} .bar div{height:100%;background:#2b8ccc}
"""


@dataclass(frozen=True)
class Result:
    """One student's share of the page."""

    keys: list[str]
    """Digests of their ids and their name, by which a later run finds them."""
    assignment: str
    lines: tuple[Mark, ...]
    is_marked: bool


def results_in(page: bytes) -> list[Result] | None:
    """What an earlier page was made from, or None if it is no such page."""
    found = _DATA.search(page.decode(errors="replace"))
    try:
        return [
            Result(**each | {"lines": tuple(map(_mark, each["lines"]))})
            for each in json.loads(found[1] if found else "")
        ]
    except (ValueError, TypeError, KeyError):
        return None


def _mark(fields: dict[str, Any]) -> Mark:
    failure = fields.pop("failure")
    return Mark(**fields, failure=Failure(**failure) if failure else None)


def as_page(results: Sequence[Result]) -> bytes:
    rubrics = defaultdict(list)
    for result in results:
        if result.lines:
            rubrics[result.assignment, *(line.title for line in result.lines)].append(result)
    body = "".join(part for each in enumerate(rubrics.values()) for part in _assignment(*each))
    if unknown := sum(not result.lines for result in results):
        body += f"<p>Not counted, since their assignment is not known: {unknown:,}.</p>"
    data = json.dumps([asdict(result) for result in results])
    data = data.replace("<", r"\u003c")
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8"><title>The class</title>'
        '<meta name="viewport" content="width=device-width,initial-scale=1">'
        f"<style>{_STYLE}</style><h1>The class</h1>{body}"
        f'<script type="application/json" id="results">{data}</script></html>\n'
    ).encode("utf-8", "backslashreplace")


def _assignment(number: int, results: Sequence[Result]) -> Iterator[str]:
    ran = [result.lines for result in results if result.is_marked]
    yield f"<h2>{text(results[0].assignment)}</h2>"
    yield f"<p>Of {counted(len(results), 'student')}, {len(ran):,} had code that was marked."
    if not ran:
        return
    mean = sum(mark.earned for marks in ran for mark in marks) / len(ran)
    most = sum(mark.possible for mark in ran[0])
    yield f" Their mean is {mean:.0f} of {most}. The rest of the page counts only them."
    lines = list(zip(*ran, strict=True))
    failures = [[mark.failure for mark in marks if mark.failure] for marks in lines]
    passed = [sum(mark.earned == mark.possible for mark in marks) for marks in lines]
    yield '</p><table><tr><th>Line of the rubric</th><th colspan="2">Passed</th></tr>'
    for at, marks in enumerate(lines):
        title = text(marks[0].title)
        title = f'<a href="#line-{number}-{at}">{title}</a>' if failures[at] else title
        bar = f'<div class="bar"><div style="width:{passed[at] / len(ran):.0%}"></div></div>'
        yield f"<tr><td>{title}</td><td>{passed[at]:,} of {len(ran):,}</td><td>{bar}</td></tr>"
    yield "</table>"
    for at in sorted(range(len(lines)), key=passed.__getitem__):
        if failures[at]:
            yield f'<h3 id="line-{number}-{at}">{text(lines[at][0].title)}</h3>'
            yield from _failures(failures[at])


def _kind(failure: Failure) -> str:
    if failure.is_unwritten:
        return "not written"
    if error := _ERROR.match(failure.got):
        return error[0]
    return "no answer" if failure.expected == "an answer" else "a wrong answer"


def _failures(failures: Sequence[Failure]) -> Iterator[str]:
    """Where no two share a case, as with variants, the shortest of the commonest kind is shown."""
    kinds = Counter(map(_kind, failures))
    tally = ", ".join(f"{kind} ({count:,})" for kind, count in kinds.most_common())
    yield f"<p>{len(failures):,} failed: {text(tally)}.</p>"
    cases = defaultdict(list)
    for failure in sorted(failures, key=lambda failure: (len(str(failure)), str(failure))):
        if not failure.is_unwritten:
            cases[failure.given, failure.call].append(failure)
    if not cases:
        return
    alike = max(cases.values(), key=lambda alike: (len(alike), kinds[_kind(alike[0])]))
    ((got, count),) = Counter(failure.got for failure in alike).most_common(1)
    if len(alike) > 1:
        yield f"<p>{len(alike):,} failed on this case, and {count:,} of them in this way:</p>"
    elif len(cases) > 1:
        yield "<p>No two failed on the same case. This is the shortest of the commonest kind:</p>"
    yield failure_as_html(next(failure for failure in alike if failure.got == got))
