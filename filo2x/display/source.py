"""The reference's real source, beside the pseudocode that its comments point to."""

import inspect
import itertools
import re
import textwrap
from typing import Any

from filo2x.display.markup import MUTED, Html, text
from filo2x.errors import InputError
from filo2x.stepping.line_map import MODULES, marks_by_module
from filo2x.stepping.pseudocode import LISTINGS

Token = tuple[str, str]
"""A kind ("keyword", "string", "comment" or "") and a piece of one line."""

_KINDS = {
    "Token.Keyword": "keyword",
    "Token.Operator.Word": "keyword",
    "Token.Literal.String": "string",
    "Token.Comment": "comment",
}
_STYLES = {"keyword": "color:#2a85c9", "string": "color:#14946e", "comment": MUTED}
_CELL = "text-align:left;vertical-align:top;padding:0 8px"
_CODE = "margin:0;padding:0;font-size:12px;line-height:18px;white-space:pre-wrap;word-break:normal"


def source_html(*subjects: Any) -> Html:
    """Show Python source, with each line of pseudocode beside the code that carries it out.

    Args:
        subjects: Functions, classes or modules; or keys of ``filo2x.stepping.LISTINGS``, which
            stand for all the functions that carry out that algorithm.
    """
    if not subjects:
        raise InputError("name a function, a class or an algorithm to show")
    return Html("".join(_table(subject) for subject in subjects))


def tokenized(source: str) -> list[list[Token]]:
    """Each line as pieces to colour."""
    from pygments.lexers.python import PythonLexer  # type: ignore[import-untyped, unused-ignore]

    lines: list[list[Token]] = [[]]
    for token, value in PythonLexer(stripnl=False).get_tokens(source):
        kind = next((name for family, name in _KINDS.items() if str(token).startswith(family)), "")
        for count, piece in enumerate(value.split("\n")):
            if count:
                lines.append([])
            if lines[-1] and lines[-1][-1][0] == kind:
                piece = lines[-1].pop()[1] + piece
            if piece:
                lines[-1].append((kind, piece))
    return lines[:-1]


def marked_functions(algorithm: str) -> list[Any]:
    """The functions and methods that hold lines of a listing, in the order of their file."""
    module = MODULES[algorithm]
    own = [v for v in vars(module).values() if getattr(v, "__module__", "") == module.__name__]
    methods = [v for owner in own if inspect.isclass(owner) for v in vars(owner).values()]
    marks = marks_by_module()[module.__name__]
    functions = [v for v in own + methods if inspect.isfunction(v)]
    written = [f for f in functions if f.__code__.co_filename == module.__file__]
    marked = [f for f in written if marks.covers(f.__code__)]
    return sorted(marked, key=lambda function: function.__code__.co_firstlineno)


def _table(subject: Any) -> str:
    if isinstance(subject, str):
        if subject not in LISTINGS:
            raise InputError(f"the algorithms are {', '.join(LISTINGS)}, not {subject!r}")
        parts, module = marked_functions(subject), MODULES[subject].__name__
    else:
        parts = [subject]
        module = (
            subject.__name__ if inspect.ismodule(subject) else getattr(subject, "__module__", "")
        )
    marks = marks_by_module().get(module)
    rows: list[tuple[str, list[str]]] = []
    for part in parts:
        first, lines = _source(part)
        rows.append(("", []))
        for at, line in enumerate(lines if part is parts[-1] else [*lines, []], first):
            if marks is not None and at in marks.lines:
                step = LISTINGS[marks.algorithm].line(marks.lines[at])
                note = f"<b>{step.number}</b>&ensp;{_subscripted(step.text)}"
                opened = at - 1 not in marks.lines and at > first and _opens(lines[at - first - 1])
                rows.append((note, [rows[-1][1].pop()] if opened else []))
            rows[-1][1].append(_colored(line))
    heading = text(module.replace(".", "/") + ".py") if module != "__main__" else ""
    if marks is None or not any(note for note, _ in rows):
        code = "\n".join(itertools.chain.from_iterable(lines for _, lines in rows))
        return f'<div style="{MUTED}">{heading}</div><pre style="{_CODE}">{code}</pre><br>'
    body = "".join(
        f'<tr style="background:none;border-top:1px solid rgba(128,128,128,0.25)">'
        f'<td style="{_CELL};line-height:18px">{note}</td><td style="{_CELL}">'
        f'<pre style="{_CODE}">{chr(10).join(lines)}</pre></td></tr>'
        for note, lines in rows
        if lines
    )
    title = text(LISTINGS[marks.algorithm].title)
    head = f'<tr><th style="{_CELL};width:23%">{title}</th><th style="{_CELL}">{heading}</th></tr>'
    return f'<table style="width:100%;margin-left:0">{head}{body}</table>'


def _opens(line: list[Token]) -> bool:
    """An unmarked ``else`` or ``for`` belongs with the line that it leads to."""
    return bool(re.match(r"\s*(else|for .*):$", "".join(piece for _, piece in line)))


def _source(subject: Any) -> tuple[int, list[list[Token]]]:
    """The number of the first line in its file, and the lines."""
    try:
        lines, first = inspect.getsourcelines(subject)
    except (OSError, TypeError):
        raise InputError(f"there is no Python source to show for {subject!r:.80}") from None
    return max(first, 1), tokenized(textwrap.dedent("".join(lines)))


def _subscripted(pseudocode: str) -> str:
    return re.sub(r"_(\w+)", r"<sub>\1</sub>", text(pseudocode))


def _colored(line: list[Token]) -> str:
    pieces = (
        f'<span style="{_STYLES[kind]}">{text(piece)}</span>' if kind else text(piece)
        for kind, piece in line
    )
    return "".join(pieces) or " "
