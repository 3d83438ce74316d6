"""The page on which grading a class ends."""

import html
import re
from dataclasses import replace

import pytest
from handed_in import MODEL, SLIP, STARTER, written

from filo2x import InputError
from filo2x.grading.classroom.class_results import ClassResults
from filo2x.grading.classroom.handed_in.exports import read_uploads
from filo2x.grading.classroom.students import gather
from filo2x.grading.reports.marks import Failure, Mark
from filo2x.grading.reports.report import Report

COMMON = Failure("f(1, 2)", "3", "4", "a long input")
RARE = Failure("f(0)", "0", "1")
UNWRITTEN = Failure("f(1)", "an answer", "nothing: f is not written yet")


def shown(page):
    visible = re.sub("<(style|script).*?</\\1>", "", page.decode(), flags=re.DOTALL)
    return " ".join(html.unescape(re.sub("<.*?>", " ", visible)).split())


@pytest.fixture
def graded(tmp_path):
    """Writes the page for students who pass one line, and fail the other as is given."""

    def run(failures, is_afresh=False, **changes):
        folder = tmp_path / "-".join(failures)
        written(folder, {f"{name}.py": MODEL for name in failures})
        rows = gather(*read_uploads([folder]), None, None).rows
        for row, (name, failure) in zip(rows, sorted(failures.items()), strict=True):
            lines = (Mark("Easy", 40, 40), Mark("Hard", 0 if failure else 60, 60, failure))
            row.name, row.report = name, Report(name=name, assignment="savings", lines=lines)
            vars(row).update(changes)
        results = ClassResults(tmp_path / "class.html", is_afresh)
        results.update(rows)
        results.path.write_bytes(results.page())
        return results.page()

    return run


def test_each_line_has_its_passes_and_its_commonest_case(graded):
    failures = [None, RARE, COMMON, COMMON, replace(COMMON, got="KeyError: 1"), *[UNWRITTEN] * 4]
    page = graded({f"student{n}": failure for n, failure in enumerate(failures)})
    assert "Easy 9 of 9 Hard 1 of 9" in shown(page)
    assert "8 failed: not written (4), a wrong answer (3), KeyError (1)." in shown(page)
    assert "3 failed on this case, and 2 of them in this way: given a long input" in shown(page)
    assert "f(0)" not in shown(page)
    assert b"student0" not in page


def test_where_all_cases_differ_the_shortest_of_the_commonest_kind_is_shown(graded):
    crash = Failure("f()", "an answer", "KeyError")
    page = shown(graded({"ann": COMMON, "bob": RARE, "cy": crash}))
    assert "shortest of the commonest kind: f(0) expected 0" in page


def test_a_later_run_changes_only_the_students_that_it_marks(graded):
    graded({"ann": COMMON, "bob": COMMON, "cy": RARE})
    assert "Hard 1 of 3" in shown(graded({"bob": None}))
    assert "Hard 1 of 3" in shown(graded({"bob": RARE}, upload=None))
    assert "Hard 1 of 3" in shown(graded({"bob": RARE}, doubt="the key does not fit"))
    assert "Of 4 students, 3 had code" in shown(graded({"dee": RARE}, doubt="the key does not fit"))
    assert "Hard 0 of 1" in shown(graded({"bob": RARE}, is_afresh=True))


def test_what_a_student_returns_stays_text_and_survives_a_later_run(graded):
    got = "</script><img src=x onerror=alert(1)><!-- \ud800"
    graded({"ann": replace(COMMON, got=got), "bob": None})
    page = graded({"bob": None})
    assert (page.count(b"</script>"), page.count(b"<img"), page.count(b"<!--")) == (1, 0, 0)
    assert got[:-1] in shown(page)


def test_another_file_is_not_written_over(tmp_path):
    (path := tmp_path / "class.html").write_text("<p>My notes</p>")
    with pytest.raises(InputError, match="it is not the grader's page"):
        ClassResults(path, is_afresh=True)


@pytest.mark.slow
def test_grading_ends_with_the_page_and_a_regrade_keeps_it_right(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {"in/s1.py": MODEL, "in/s2.py": SLIP, "in/s3.py": SLIP, "in/s4.py": STARTER}
    written(tmp_path, files | {"roster.csv": "id\ns1\ns2\ns3\ns4\ns5\n", "mended.py": MODEL})
    options = ("--assignment", "savings", "--roster", "roster.csv", "--csv", "marks.csv")
    page = tmp_path / "marks-class.html"
    assert page.name in cli("assignment", "grade", "in", *options).out
    assert "Of 5 students, 4 had code" in shown(page.read_bytes())
    assert "A vehicle may be filled exactly 1 of 4" in shown(page.read_bytes())
    assert "2 failed on this case" in shown(page.read_bytes())
    cli("assignment", "grade", "mended.py", "--student", "s2", *options)
    assert "A vehicle may be filled exactly 2 of 4" in shown(page.read_bytes())
    page.unlink()
    cli("assignment", "grade", "mended.py", "--student", "s3", *options)
    assert not page.exists()
