"""The manual's examples run, and its links lead somewhere.

A page's ``python`` blocks, and the ``filo2x`` commands of its ``sh`` blocks, run in order in a
folder of their own, with a command's time limit cut to a second. A block with ``title="NAME"`` is
written to that file. What cannot run goes in a ``py`` or ``console`` block, and is only parsed.
"""

import ast
import json
import re
import shlex
from pathlib import Path
from urllib.parse import unquote

import pytest

import filo2x
from filo2x import backends
from filo2x.cli import build_parser
from filo2x.formats.tsplib.writer import write_instance
from site_tools.commands import parsers

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
QUICK = ("repeating.md", "your-data.md")
NOT_RUN = ("performance.md",)  # its commands take hours
FENCE = re.compile(r'^( *)```(\w*)(?: title="(.*)")?\n((?s:.*?))^\1```$', re.MULTILINE)


def blocks(page):
    for indent, language, title, text in FENCE.findall(page.read_text("utf-8")):
        yield language, title, re.sub(f"(?m)^{indent}", "", text)


def commands(text):
    """The arguments of each ``filo2x`` command, up to any pipe or redirection."""
    for command in re.split(r"\n|&&", text.replace("\\\n", " ")):
        command = command.strip().removeprefix("$ ")
        if command.startswith("filo2x "):
            yield shlex.split(re.split(r" [|>] ", command)[0], comments=True)[1:]


def pages_with_examples():
    for page in PAGES:
        runs = [
            language == "python" or (language == "sh" and any(commands(text)))
            for language, _, text in blocks(page)
        ]
        if any(runs) and page.name not in NOT_RUN:
            marks = [] if page.name in QUICK else [pytest.mark.slow]
            yield pytest.param(page, id=page.name, marks=marks)


@pytest.fixture
def folder(small, tmp_path, monkeypatch):
    """What the pages take a reader to have already."""
    monkeypatch.chdir(tmp_path)
    for name in ("instance.vrp", "small.vrp", "big.vrp"):
        write_instance(small, name)
    filo2x.solve("small.vrp", iterations=20, routemin_iterations=2, record="run.rec")
    return tmp_path


@pytest.mark.parametrize("page", list(pages_with_examples()))
def test_the_examples_run(page, folder, cli):
    names = {"__name__": "__main__"}
    for language, title, text in blocks(page):
        if title:
            Path(title).write_text(text, "utf-8")
        elif language == "python":
            exec(compile(text, page.name, "exec"), names)
        elif language == "sh":
            for arguments in commands(re.sub(r"--time-limit \d+\b", "--time-limit 1", text)):
                if "mypyc" in " ".join(arguments) and backends.load("mypyc").needs_compiling():
                    continue  # as the tests of that backend wait for `filo2x build-mypyc`
                output = cli(*(each for each in arguments if each != "--open"))  # starts no server
                assert output.code == 0, f"filo2x {shlex.join(arguments)}\n{output.err}"
    for result in (value for value in names.values() if isinstance(value, filo2x.Result)):
        assert filo2x.check(result.instance, result.routes) == []
    if page.name == "repeating.md":
        assert (folder / "one.sol").read_text() == (folder / "four.sol").read_text()


def test_the_python_of_the_first_pages_gives_a_feasible_result(folder):
    for page in (ROOT / "README.md", ROOT / "docs/solving.md"):
        names = {}
        exec(next(text for language, _, text in blocks(page) if language == "python"), names)
        assert filo2x.check(names["result"].instance, names["result"].routes) == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_example_parses_and_names_only_options_that_exist(page):
    parser = build_parser()
    for language, _, text in blocks(page):
        if language in ("python", "py"):
            ast.parse(text)
        elif language in ("sh", "console"):
            for arguments in commands(text):
                assert callable(parser.parse_args(arguments).run)
    options = {each.prog: set(each._option_string_actions) for each in parsers(parser)}
    for span in re.findall(r"`(filo2x [a-z][^`\n]*)`", page.read_text("utf-8")):
        meant = [each for each in options if f"{span} ".startswith(f"{each} ")]
        assert meant or any(each.startswith(f"{span} ") for each in options), span
        for command in meant:
            assert set(re.findall(r"--[a-z-]+", span)) <= options[command], span


def anchors(path):
    text = path.read_text("utf-8")
    if path.suffix == ".ipynb":
        cells = [cell for cell in json.loads(text)["cells"] if cell["cell_type"] == "markdown"]
        text = "\n".join("".join(cell["source"]) for cell in cells)
    headings = re.findall(r"^#+ (.*)", FENCE.sub("", text), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    prose = FENCE.sub("", page.read_text("utf-8"))
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            assert unquote(anchor) in anchors(target), f"{path}#{anchor}"
