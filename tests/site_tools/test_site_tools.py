"""The parts of the site's build. tests/browser/test_site.py tests the site itself."""

import json
import pkgutil
import re

import pytest

import filo2x
from filo2x.cli import build_parser
from filo2x.widgets import parallel_lab
from site_tools import api, commands, traces
from site_tools.notebooks import notebook_page


@pytest.mark.parametrize(
    ("earlier", "cell", "kept"),
    [
        (["a = 1", "b = slow()", "c = a + 1"], "f(c)", ["a = 1", "c = a + 1"]),
        (["a = slow()", "a = 2"], "f(a)", ["a = 2"]),
        (["a = 1", "a += 2"], "f(a)", ["a = 1", "a += 2"]),
        (["a = slow()"], "a = 2\nf(a)", []),
        (["a = []", "a.append(1)", "a[0] = 2", "g(a)"], "a", ["a = []", "a.append(1)", "a[0] = 2"]),
        (["import m", "m.slow()", "import m.n"], "m.f()", ["import m", "import m.n"]),
        (["i = slow()", "n = 3"], "[i for i in range(n)]", ["n = 3"]),
        (["a = 1", "if b:\n    a = 2"], "a", ["a = 1", "if b:\n    a = 2"]),
        (["p = 'x'", "r = solve(record=p)"], "f(p)", ["p = 'x'", "r = solve(record=p)"]),
        (["from m import draw, town"], "f(town)", ["from m import town"]),
        (["%pip install x\nk = 1\nv = slow()"], "f = lambda v: v + k", ["k = 1"]),
    ],
)
def test_a_cell_runs_after_only_what_it_needs(earlier, cell, kept):
    assert traces.script(earlier, cell) == "\n".join([*kept, cell])


def code(source, *outputs, tags=()):
    return {"cell_type": "code", "source": source, "outputs": outputs, "metadata": {"tags": tags}}


def page_of(tmp_path, *cells, has_python=False):
    path = tmp_path / "01-test.ipynb"
    path.write_text(json.dumps({"cells": cells}))
    page = notebook_page(path, has_python)
    return page, page.filled(page.markdown, "tutorials/01-test/")


def test_a_lab_plays_the_turns_of_its_cell_and_other_cells_are_not_run(tmp_path):
    lab = parallel_lab(filo2x.generate(8), solvers=2)
    lab.run(3)
    lab.seek(2)
    page, shown = page_of(
        tmp_path,
        code("import filo2x\nfrom filo2x.widgets import parallel_lab\ntown = filo2x.generate(8)"),
        code("raise SystemExit"),
        code(
            "lab = parallel_lab(town, solvers=2)\nlab.run(3)\nlab.seek(2)\nlab",
            {"output_type": "execute_result", "data": lab._repr_mimebundle_()[0]},
        ),
    )
    trace = json.loads(page.files["tutorials/01-test/2-0.json"])
    assert trace == json.loads(json.dumps(lab.trace()))
    assert 'data-trace="../../tutorials/01-test/2-0.json" data-turn="2">' + lab._picture() in shown


def test_what_answers_a_prediction_is_folded_and_its_code_is_not(tmp_path):
    told = {"cell_type": "markdown", "source": "So it is two.", "metadata": {"tags": ["reveal"]}}
    printed = {"output_type": "stream", "text": "2"}
    _, shown = page_of(tmp_path, code("1 + 1", printed, tags=["reveal"]), told, code("later"))
    order = ["1 + 1", "<details", "<pre>2</pre>", "So it is two.", "</details>", "later"]
    assert sorted(order, key=shown.index) == order


@pytest.mark.parametrize("has_python", [True, False])
def test_a_cell_can_be_edited_only_on_a_site_with_python(tmp_path, has_python):
    exercise = code('check("1.1", 1 < 2)', tags=["exercise"])
    _, shown = page_of(tmp_path, code("from m import check, town"), exercise, has_python=has_python)
    is_cell, is_text = 'data-name="exercise 1.1"' in shown, 'check("1.1", 1 < 2)' in shown
    assert (is_cell, is_text) == (has_python, not has_python)


def test_a_cell_that_cannot_run_says_why(tmp_path):
    cell = code("import scipy") | {"metadata": {"filo2x": {"not_in_page": "It needs <scipy>."}}}
    _, shown = page_of(tmp_path, cell, has_python=True)
    assert "Cell 1 cannot run in a page. It needs &lt;scipy&gt;." in shown


def test_printed_text_stays_text(tmp_path):
    printed = {"output_type": "stream", "text": ["<script>*a*</script>\n"]}
    assert "<pre>&lt;script&gt;*a*&lt;/script&gt;</pre>" in page_of(tmp_path, code("", printed))[1]


@pytest.mark.parametrize(
    ("page", "written", "shown"),
    [
        (
            "course.md",
            "../tutorials/03-moves.ipynb#descent",
            'href="tutorials/03-moves.md#descent"',
        ),
        ("tutorials/03-moves.md", "../docs/course.md", 'href="../course.md"'),
        ("course.md", "../tutorials/assignments/a", 'href="tutorials/assignments/a/README.md"'),
        ("tutorials/03-moves.md", "../filo2x/result.py", 'href="../source/filo2x/result.md"'),
        ("tutorials/assignments/a/README.md", "notebook.ipynb", 'download="notebook.ipynb"'),
        ("course.md", "../tests/conftest.py", '<span title="In the repository: tests/conftest.py"'),
    ],
)
def test_a_link_goes_to_the_page_that_its_file_becomes(page, written, shown, caplog):
    markdown = pytest.importorskip("markdown").markdown
    from site_tools.links import SiteExtension

    site = SiteExtension()
    site.page = page
    site.pages = {"course.md", "tutorials/03-moves.md", "tutorials/assignments/a/README.md"}
    site.pages |= {"source/filo2x/result.md", "tutorials/assignments/a/notebook.ipynb"}
    assert shown in markdown(f"[text]({written})", extensions=[site])
    assert caplog.messages == []
    markdown("[text](gone.md)", extensions=[site])
    assert "which does not exist" in caplog.text


def test_the_page_of_commands_has_every_option_of_every_command():
    sections = commands.page().markdown.split("\n## ")[1:]
    for parser, section in zip(commands.parsers(build_parser()), sections, strict=True):
        assert section.startswith(parser.prog)
        for option in set(parser._option_string_actions) - {"-h", "--help"}:
            assert f"| `{option}" in section
    assert "| `--solvers X` | threads" in sections[0]


def test_the_api_pages_have_every_public_name():
    pages = api.pages()
    for name in filo2x.__all__:
        assert f"::: filo2x.{name}\n" in pages["api/filo2x.md"].markdown + "\n"
    assert "::: filo2x.widgets.stepper" in pages["api/filo2x.widgets.md"].markdown
    assert "api/filo2x.core.md" not in pages


def test_the_api_names_each_class_of_the_reference_where_it_is_defined():
    """mkdocstrings reads files, so it cannot follow an alias."""
    entries = re.findall(r"^::: (\S+)", api.pages()["api/filo2x_reference.md"].markdown, re.M)
    assert len(entries) > 5
    for entry in entries:
        value = pkgutil.resolve_name(entry)
        assert entry in (value.__name__, f"{getattr(value, '__module__', '')}.{value.__name__}")
