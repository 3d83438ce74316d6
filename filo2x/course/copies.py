"""A student's copy of a notebook, in which nothing gives a prediction away."""

import json
import re
from typing import Any

_FOLD = "<details><summary>Predict and run first. Then open this.</summary>\n\n{}\n\n</details>"
_ANSWER = "<details><summary>One answer"
_LINK_UPWARDS = re.compile(r"\[([^\[\]]+)\]\(\.\./[^)]*\)")


def student_copy(stored: bytes, *, outputs: bool = False, answers: bool = True) -> bytes:
    """Without ``outputs``, the text that discusses a prediction is folded away too."""
    notebook = json.loads(stored)
    for cell in notebook["cells"]:
        if cell["cell_type"] != "code":
            text = _copied_text("".join(cell["source"]), _tags(cell), outputs, answers)
            cell["source"] = text.splitlines(keepends=True)
        elif not outputs:
            cell.update(outputs=[], execution_count=None)
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()


def without_links_upwards(markdown: str) -> str:
    """A copy lies outside the repository, where such a link leads nowhere. Its words stay."""
    return _LINK_UPWARDS.sub(r"\1", markdown)


def _copied_text(text: str, tags: list[str], outputs: bool, answers: bool) -> str:
    if "answer" in tags and not answers:
        text = text.partition(_ANSWER)[0].rstrip()  # the hints stay
    if "reveal" in tags and not outputs:
        text = _FOLD.format(text)
    return without_links_upwards(text)


def _tags(cell: Any) -> list[str]:
    return list(cell["metadata"].get("tags", []))
