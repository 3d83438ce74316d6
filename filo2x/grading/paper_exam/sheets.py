"""The sheet and its answers, as pages to print."""

import hashlib
from collections.abc import Iterator

from filo2x.display.markup import text
from filo2x.grading.paper_exam.one_solver import acceptance, move_deltas, savings_step
from filo2x.grading.paper_exam.question import Question, Table, draw_town
from filo2x.grading.paper_exam.three_solvers import schedule
from filo2x_reference.model.search import Search
from filo2x_reference.support.randomness import Random

_KINDS = ((savings_step, 1), (schedule, 300), (move_deltas, 300), (acceptance, 3000))
"""With the draws that each gets in one town. Those that most often find none come first."""
_STYLE = """
:root{color-scheme:light}
body{font:10pt/1.3 system-ui,sans-serif;max-width:180mm;margin:1em auto;color:#000}
h1{font-size:16pt;margin:0} h2{font-size:12pt;margin:1em 0 0} p{margin:.5em 0}
section{break-inside:avoid} table{border-collapse:collapse}
th,td{border:1px solid #777;padding:1px 6px;text-align:left}
.town td,.town th{text-align:right} .work{width:100%} .work td{height:1.9em;min-width:2.4em}
.line{display:flex;gap:.5em;margin-top:1em}
.line span{flex:1;border-bottom:1px solid #777} @page{margin:12mm}
"""


def draw(seed: int) -> tuple[Search, list[Question]]:
    rng = Random(seed)
    while True:
        if (town := draw_town(rng)) is None:
            continue
        search, found = Search(town), {}
        for kind, draws in _KINDS:
            question = next(filter(None, (kind(search, rng) for _ in range(draws))), None)
            if question is None:
                break
            found[kind] = question
        else:
            return search, [found[k] for k in (savings_step, move_deltas, acceptance, schedule)]


def pages(seed: int) -> dict[str, bytes]:
    """The sheet does not show the seed, from which a student could print the answers."""
    search, questions = draw(seed)
    tag = hashlib.sha256(repr(questions).encode()).hexdigest()[:4].upper()
    title, name = f"Vehicle routing, sheet {tag}", '<p class="line">Name <span></span></p>'
    sheet, answers = ("".join(_sections(questions, filled)) for filled in (False, True))
    return {
        "sheet.html": _page(title, name + _town(search) + sheet),
        "answers.html": _page(f"{title}: answers", f"<p>Seed {seed}</p>{_town(search)}{answers}"),
    }


def _page(title: str, body: str) -> bytes:
    head = f'<meta charset="utf-8"><title>{title}</title><style>{_STYLE}</style>'
    return f'<!doctype html><html lang="en">{head}<h1>{title}</h1>{body}</html>\n'.encode()


def _town(search: Search) -> str:
    vertices = range(search.size)
    costs = ([i, *(search.costs.between(i, j) for j in vertices)] for i in vertices)
    table: Table = [
        ["Cost", *vertices, "Demand"],
        *([*row, demand] for row, demand in zip(costs, search.demands, strict=True)),
    ]
    return (
        f"<p>Questions 1, 2 and 4 are set in this town. A vehicle carries at most "
        f"<b>{search.capacity}</b>. The depot is 0, and the route [1 2] drives from 0 to 1, to 2, "
        f"and back to 0. You need no calculator.</p>{_table(table, 'town')}"
    )


def _sections(questions: list[Question], filled: bool) -> Iterator[str]:
    for number, question in enumerate(questions, 1):
        yield f"<section><h2>{number}. {text(question.title)}</h2>"
        for part in (*question.given, question.asked):
            yield f"<p>{text(part)}</p>" if isinstance(part, str) else _table(part, "")
        yield _table(question.answer, "work", question.shown, filled)
        for asked, answer in question.further:
            said = f"<b>{text(answer)}</b>" if filled else ""
            yield f'<p class="line">{text(asked)} <span>{said}</span></p>'
        yield "</section>"


def _table(table: Table, style: str, shown: int | None = None, filled: bool = True) -> str:
    """A blank is wide if its answer is long, but does not give the answer's length away."""
    header, *rows = table
    widths = [max(len(str(row[at])) for row in rows) for at in range(len(header))]
    lines = ["".join(f"<th>{text(cell)}</th>" for cell in header)]
    for row in rows:
        cells = []
        for at, cell in enumerate(row):
            if at == 0 and style == "town":
                cells.append(f"<th>{cell}</th>")
            elif shown is None or at < shown:
                cells.append(f"<td>{text(cell)}</td>")
            elif filled:
                cells.append(f"<td><b>{text(cell)}</b></td>")
            else:
                cells.append('<td style="width:24%"></td>' if widths[at] > 18 else "<td></td>")
        lines.append("".join(cells))
    return f'<table class="{style}">{"".join(f"<tr>{line}</tr>" for line in lines)}</table>'
