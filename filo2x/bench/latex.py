"""The report in LaTeX: tables to ``\\input``, and a document that shows them. Names stay text."""

import re
import textwrap
from collections.abc import Iterator, Sequence

from filo2x.bench.markup import Table, one_line

_COMMANDS = {
    **{c: rf"\{c}" for c in "#$%&_{}"},
    **{c: f"{{{c}}}" for c in "[]*"},  # after the end of a line, they would be its options
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}",  # active under babel's German
    "×": r"$\times$",
    "−": "$-$",
    "µ": r"$\mu$",
}
_EMPHASES = {r"\*\*(.+?)\*\*": "textbf", r"\*(.+?)\*": "emph"}
_LINES_ON_A_PAGE = 40
_HEADING_WIDTH = 10


def escape(text: str) -> str:
    apart = "".join(_COMMANDS.get(c, c) for c in one_line(text))
    return re.sub(r"([-,'])(?=\1)", r"\1{}", apart)  # two of these would merge into one sign


def _note(markdown: str) -> str:
    """Notes are ours, and their only markup is emphasis."""
    text = escape(markdown).replace("{*}", "*")
    for pattern, command in _EMPHASES.items():
        text = re.sub(pattern, rf"\\{command}{{\1}}", text)
    return text


def _file_names(tables: Sequence[Table]) -> Iterator[str]:
    """Without a suffix, and safe in a path and in a label."""
    taken: set[str] = set()
    for at, item in enumerate(tables, 1):
        name = "-".join(re.findall("[a-z0-9]+", item.title.lower()))[:60]
        name += f"-{at}" if name in taken else ""
        taken.add(name)
        yield name


def _table(item: Table, label: str) -> str:
    """One float for each page. A table that is wider than the text is scaled down."""
    header, *body = item.filled()
    sides = ["l" if at < item.text_columns else "r" for at in range(len(header))]
    headings = [_heading(cell, side) for cell, side in zip(header, sides, strict=True)]
    lines = [r"% Needs \usepackage{booktabs,graphicx}."]
    for start in range(0, len(body), _LINES_ON_A_PAGE):
        title = escape(item.title)
        caption = rf"\caption[{{{title}}}]{{{title}. {_note(item.note)}}}\label{{tab:{label}}}"
        continued = rf"\addtocounter{{table}}{{-1}}\caption[]{{{title}, continued.}}"
        lines += [
            r"\begin{table}[htbp]\centering\small",
            continued if start else caption,
            r"\smallskip",
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{''.join(sides)}}}\toprule",
            " & ".join(headings) + r" \\ \midrule",
            *(_line(cells, sides) for cells in body[start : start + _LINES_ON_A_PAGE]),
            r"\bottomrule\end{tabular}}",
            r"\end{table}",
        ]
    return "\n".join(lines) + "\n"


def _heading(text: str, side: str) -> str:
    bound = re.sub(r" (?=[%×s]\b|[%×]$)", "\0", one_line(text))  # a unit stays with its word
    parts = textwrap.wrap(bound, _HEADING_WIDTH, break_long_words=False, break_on_hyphens=False)
    if len(parts) < 2:
        return escape(text)
    stacked = r"\\".join(escape(part.replace("\0", " ")) for part in parts)
    return rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{stacked}\end{{tabular}}"


def _line(cells: Sequence[str], sides: Sequence[str]) -> str:
    pairs = zip(cells, sides, strict=True)
    signed = (cell.replace("-", "−") if side == "r" else cell for cell, side in pairs)
    return " & ".join(map(escape, signed)) + r" \\"


def figure(name: str, title: str, note: str) -> str:
    return "\n".join(
        [
            r"\begin{figure}[htbp]\centering",
            rf"\includegraphics{{{name}.pdf}}",
            rf"\caption[{escape(title)}]{{{escape(title)}. {_note(note)}}}\label{{fig:{name}}}",
            r"\end{figure}",
        ]
    )


def files(
    paragraphs: Sequence[str], tables: Sequence[Table], figures: Sequence[str]
) -> dict[str, str]:
    """The text of each table's file and of ``report.tex``, by their paths in the report."""
    named = zip(_file_names(tables), tables, strict=True)
    texts = {f"tables/{name}.tex": _table(item, name) for name, item in named}
    inputs = [rf"\input{{{path}}}" for path in texts]
    signed = (re.sub(r" -(?=[\d.]+%)", " −", text) for text in paragraphs)
    body = "\n\n".join([*map(escape, signed), *inputs, *figures])
    return texts | {"report.tex": _document(body, letters=set("".join([body, *texts.values()])))}


def _document(body: str, letters: set[str]) -> str:
    # pdfLaTeX stops at a letter that it lacks. This shows its number in its place.
    foreign = sorted(ord(letter) for letter in letters if not letter.isascii())
    stand_ins = [
        rf"\ifPDFTeX\ifcsname u8:\detokenize{{{chr(code)}}}\endcsname\else"
        rf"\DeclareUnicodeCharacter{{{code:04X}}}{{[U+{code:04X}]}}\fi\fi"
        for code in foreign
    ]
    lines = [
        r"\documentclass{article}",
        r"\usepackage[a4paper,margin=24mm]{geometry}",
        r"\usepackage{booktabs,graphicx,iftex}",
        r"\ifPDFTeX\usepackage[T1]{fontenc}\fi",
        *stand_ins,
        r"\setlength{\parindent}{0pt}\setlength{\parskip}{1ex}\extrafloats{200}",
        r"\begin{document}",
        r"\section*{Benchmark report}",
        body,
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"
