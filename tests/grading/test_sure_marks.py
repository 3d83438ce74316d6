"""A mark goes back only if it is surely that student's, and what the lecturer entered stays.

The submissions are not run here: each earns what its line ``EARNS`` says.
"""

import csv
import json
import shutil
import zipfile

import pytest
from handed_in import ROOT, notebook, written

from filo2x.grading.labels import label_of
from filo2x.grading.runner.grader import Grading
from filo2x.grading.runner.marking import with_line
from filo2x.grading.variants.briefs import handout_files
from filo2x.grading.variants.keys import Lot

KEY = "an example key"
CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,savings (77)
    Points Possible,,,,,10.00
"Ash, Ann",311,s1,ann,A,
"Birch, Bob",312,s2,bob,A,
"""
CY = '"Cole, Cy",313,s3,cy,A,\n'
GROUPS = "name,canvas_user_id,user_id,login_id,sections,group_name\n"
GROUPS += "Ann Ash,311,s1,ann,A,Project Group 1\nBob Birch,312,s2,bob,A,Project Group 1\n"
NAMES = ("Ann Ash", "Bob Birch", "Cy Cole", "Di Dow")
SENT = "Submitted for grading"


def work(earns=100, student="your id", key=None):
    text = f'ASSIGNMENT = "savings"\nSTUDENT = "{student}"\nEARNS = {earns}\n'
    return text + (f'VARIANT = "{Lot.of(key, "savings", student).tag}"\n' if key else "")


def worksheet(*people, most="10.00", group=""):
    """Each is a status, a grade and a comment."""
    lines = [f"Identifier,Full name,ID number,Status,{'Group,' * bool(group)}Grade,Maximum grade"]
    lines[0] += ",Last modified (grade),Feedback comments"
    for n, (status, grade, comment) in enumerate(people):
        cells = f'"{status}",{f"{group}," * bool(group)}{grade},{most},-,"{comment}"'
        lines.append(f"Participant {900 + n},{NAMES[n]},s{n + 1},{cells}")
    return "\n".join(lines)


def moodle(*sources):
    return {
        f"{NAMES[n]}_{900 + n}_assignsubmission_file/submission.py": s
        for n, s in enumerate(sources)
    }


def column(path, name, separator=","):
    with open(path, encoding="utf-8-sig", newline="") as file:  # noqa: PTH123
        rows = list(csv.DictReader(file, delimiter=separator))
    return [row[name] for row in rows if "Points Possible" not in row.get("Student", "")]


@pytest.fixture
def grade(cli, tmp_path, monkeypatch):
    def pretend(self, on_line=None):
        text = self._files.get("helpers.py", self._files["submission.py"])
        left, report = int(label_of(text, "EARNS") or 0), self._report
        for number, line in enumerate(report.lines):
            report = with_line(report, number, earned=min(left, line.possible))
            left -= report.lines[number].earned
        return report

    monkeypatch.setattr(Grading, "run", pretend)
    monkeypatch.chdir(tmp_path)

    def run(files, roster=None, *options, path="export.zip", upload=True):
        if files:
            written(tmp_path / path, files)
        if roster:
            options += ("--roster", written(tmp_path, {"roster.csv": roster}) / "roster.csv")
        options += ("--upload", "back") if upload else ()
        return cli(
            "assignment", "grade", path, "--assignment", "savings", "--csv", "m.csv", *options
        )

    return run


def edit(path, old, new):
    assert old.encode() in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old.encode(), new.encode(), 1))


def on_canvas():
    return column("back/marks.csv", "savings (77)")


def on_moodle(name="Grade"):
    return column("back/marks.csv", name)


THREE = worksheet(*[(SENT, "", "")] * 3)


@pytest.mark.parametrize(("key", "said"), [((), "give the --key"), (("--key", "x"), "not fit")])
def test_a_missing_or_wrong_key_writes_nothing(grade, tmp_path, key, said):
    done = grade(moodle(work(100, "s1", KEY), work(100, "s2", KEY), work()), THREE, *key)
    assert (done.code, "2 of 3" in done.err, said in done.err) == (2, True, True)
    assert not list(tmp_path.rglob("m*.csv"))


def test_a_few_files_that_do_not_fit_the_key_are_left_blank(grade):
    files = moodle(work(50, "s1", KEY), work(100, "s2", "last year's"), work(0, "s3"))
    done = grade(files, THREE, "--key", KEY)
    assert (on_moodle(), column("m.csv", "marks")) == (["5", "", ""], ["50", "", ""])
    assert "Bob Birch: the file was handed out under another key" in done.out
    assert "Cy Cole: the file has no line VARIANT" in done.out
    assert len(zipfile.ZipFile("back/feedback.zip").namelist()) == 1


def test_the_wrong_assignment_writes_nothing(grade):
    done = grade(moodle(*[work().replace("savings", "moves")] * 3), THREE)
    assert (done.code, "state another assignment" in done.err) == (2, True)


def test_both_hear_that_the_notebook_came_without_the_file(grade):
    files = moodle(work(100, "s1", KEY))
    alone = handout_files("savings", KEY, "s2")["notebook.ipynb"]
    files["Bob Birch_901_assignsubmission_file/notebook.ipynb"] = alone
    files["Cy Cole_902_assignsubmission_file/a.ipynb"] = notebook("def pairs(): pass", "EARNS = 90")
    done = grade(files, THREE, "--key", KEY)
    assert on_moodle() == ["10", "0", "9"]
    assert "Bob Birch: submission.py is lacking" in done.out.partition("Given 0")[2]
    assert "submission.py is lacking" in on_moodle("Feedback comments")[1]


def test_canvass_uuids_are_no_part_of_a_modules_name(grade):
    uuid, main = "3f2a9c1e-7b4d-4e0a-9c55-0d1e2f3a4b5c", work(0) + "import helpers"
    files = {"ashann_311_9001_submission-7.py": main, "ashann_311_9002_helpers-7.py": "EARNS = 100"}
    files[f"birchbob_312_9003_submission-{uuid}.py"] = main
    grade(files | {f"birchbob_312_9004_helpers-{uuid}.py": "EARNS = 100"}, CANVAS)
    assert on_canvas() == ["10", "10"]


def test_a_number_at_the_end_of_a_groups_name_is_not_the_id(grade):
    files = {"red_1_311_9001_submission.py": work(), "blue_1_312_9002_submission.py": work(0)}
    done = grade(files | {"colecy_313_9003_2027_a.py": work()})
    marks = zip(column("back/marks.csv", "ID"), column("back/marks.csv", "savings"), strict=True)
    assert dict(marks) == {"311": "100", "312": "0"}
    assert "colecy: the file's name has two numbers" in done.out
    grade(None, CANVAS + CY)
    assert on_canvas() == ["10", "0", "10"]


def test_a_group_on_canvas_gets_no_zero_and_with_its_list_one_mark(grade, tmp_path):
    done = grade(
        {"projectgroup1_311_9001_submission.py": work(100, "s2", KEY)},
        CANVAS + CY,
        "--key",
        KEY,
        "--groups",
        written(tmp_path, {"g.csv": GROUPS}) / "g.csv",
    )
    assert (on_canvas(), "Similar" in done.out) == (["10", "10", "0"], False)
    shutil.rmtree("back")
    done = grade({"projectgroup1_311_9001_submission.py": work()}, CANVAS)
    assert (on_canvas(), "Birch, Bob: they may be in a group" in done.out) == (["10", ""], True)


def test_an_anonymous_export_is_called_so(grade):
    done = grade({"LATE_anon_x7Kq2_9001_submission-1.py": work()}, CANVAS)
    assert (done.code, "Turn off anonymous grading" in done.err) == (2, True)
    assert "the export is anonymous" in grade(None).out
    assert column("back/marks.csv", "ID") == []


@pytest.mark.parametrize(
    ("most", "full"), [("100.000", "100"), ("20.00", "20"), ('"7,125"', "7.125")]
)
def test_moodles_grade_and_comment_are_on_one_scale(grade, most, full):
    grade(moodle(work()), worksheet((SENT, "", ""), most=most))
    assert on_moodle() == [full]
    assert on_moodle("Feedback comments")[0].startswith(f"{full} of {full}<br>")


def test_a_groups_number_on_moodle_is_never_a_students(grade):
    files = {"Group A_901_assignsubmission_file/submission.py": work()}
    assert "may be a group's" in grade(files).out
    assert on_moodle() == []
    assert "under the name Group A" in grade(files, worksheet(*[(SENT, "", "")] * 2)).out
    assert on_moodle() == ["", ""]


def test_each_member_of_a_group_on_moodle_gets_its_mark(grade):
    roster = worksheet(*[(SENT, "", "")] * 2, group="Group_A")
    grade({"Group A_57_assignsubmission_file/submission.py": work()}, roster)
    assert on_moodle() == ["10", "10"]
    assert [n.split("_")[1] for n in zipfile.ZipFile("back/feedback.zip").namelist()] == [
        "900",
        "901",
    ]
    grade({"submission.py": work(50)}, roster, "--student", "s2", path="mail")
    assert on_moodle() == ["5", "5"]


def test_reopened_attempts_extensions_and_marks_by_hand_stay_as_they_are(grade):
    extended = "No submission - Extension granted until: Friday, 8 January 2027, 5:00 PM"
    others = (
        ("Reopened", "", ""),
        (extended, "", "Sick note"),
        ("No submission", "7.00", "- on paper"),
    )
    for _ in range(2):
        done = grade(moodle(work()), worksheet((SENT, "", ""), *others))
        assert on_moodle() == ["10", "", "", "7.00"]
        assert on_moodle("Feedback comments")[1:] == ["", "Sick note", "- on paper"]
    for said in ("Birch: the attempt is reopened", "Cole: they have an extension", "Dow: 7.00 in"):
        assert said in done.out


def test_a_mark_on_the_platform_is_replaced_only_if_the_grader_gave_it(grade):
    grade(moodle(work(50), work(50), work(50)), THREE)
    ours = on_moodle("Feedback comments")[0]
    later = worksheet((SENT, "5.00", ours), (SENT, "6.00", ours), (SENT, "5.00", "See me"))
    grade(moodle(work(), work(), work()), later)
    assert on_moodle() == ["10", "6.00", "10"]
    assert [text[:7] for text in on_moodle("Feedback comments")] == ["10 of 1", "5 of 10", "See me"]
    grade(None, later, "--student", "s2", "--overwrite")
    assert on_moodle() == ["10", "10", "10"]


@pytest.mark.parametrize("is_of_0_2", [False, True])
@pytest.mark.parametrize("path", ["mail", "export.zip"])
def test_a_regrade_changes_one_row_and_no_edit(grade, tmp_path, is_of_0_2, path):
    grade(moodle(work(50), work(50), work(50)), THREE, "--feedback", "pages")
    if is_of_0_2:
        shutil.copytree(ROOT / "tests/samples/marks-0.2", tmp_path, dirs_exist_ok=True)
        for record in tmp_path.rglob(".*.json"):
            record.unlink()
    edit(tmp_path / "back/marks.csv", f"s1,{SENT},5,", f"s1,{SENT},=5-1,")
    edit(tmp_path / "m.csv", ",unused", ",unused,mine")
    edit(tmp_path / "m.csv", "Cy Cole,your id,savings,50", "Cy Cole,your id,savings,45")
    files = {"submission.py": work()} if path == "mail" else moodle(*[work()] * 3)
    grade(files, THREE, "--feedback", "pages", "--student", "s2", path=path)
    assert (on_moodle(), column("m.csv", "marks")) == (["=5-1", "10", "5"], ["50", "100", "45"])
    assert column("m.csv", "mine") == ["", "", ""]
    assert column("back/only-s2.csv", "Grade") == ["10"]
    pages = [p.read_bytes() for p in sorted(tmp_path.glob("pages/*-[ABC]*.html"))]
    feedback = zipfile.ZipFile("back/feedback.zip")
    for each in (pages, map(feedback.read, sorted(feedback.namelist()))):
        assert [b"100 of 100" in page for page in each] == [False, True, False]
    done = grade(moodle(*[work()] * 3), THREE)
    assert (on_moodle(), column("m.csv", "marks")) == (["=5-1", "10", "10"], ["100", "100", "45"])
    assert "Cy Cole: 45 in m.csv, where the grader gives 100 of 100" in done.out


def test_a_file_that_a_german_spreadsheet_saved_is_updated_in_its_own_form(grade, tmp_path):
    grade({"ashann_311_1_a.py": work(55), "birchbob_312_2_a.py": work(55)}, CANVAS)
    with (tmp_path / "back/marks.csv").open(encoding="utf-8-sig") as file:
        text = "\r\n".join(";".join(row).replace(".", ",") for row in csv.reader(file))
    (tmp_path / "back/marks.csv").write_text(text, "cp1252", newline="")
    grade({"a.py": work(75)}, CANVAS, "--student", "bob", path="mail")
    assert column("back/marks.csv", "savings (77)", ";") == ["5,5", "7,5"]
    assert b"75 of 100" in zipfile.ZipFile("back/feedback.zip").read("birchbob_312_2_a.py")


def test_part_of_the_class_costs_the_others_nothing(grade):
    grade({"ashann_311_1_a.py": work(), "birchbob_312_2_a.py": work(0)}, CANVAS + CY)
    grade({"colecy_LATE_313_3_a.py": work(50)}, CANVAS + CY)
    assert (on_canvas(), column("m.csv", "error")) == (["10", "0", "5"], [""] * 3)


def test_a_regrade_under_the_wrong_id_changes_no_mark(grade):
    grade(moodle(*[work(50)] * 3), THREE)
    done = grade({"a.py": work(100, "s1")}, THREE, "--student", "s2", path="mail")
    assert (done.code, "check --student" in done.err, on_moodle()) == (2, True, ["5"] * 3)


def test_a_regrade_that_forgets_to_name_the_student_takes_no_mark_away(grade):
    grade(moodle(*[work(50)] * 3), THREE)
    done = grade({"submission.py": work(100, "s1")}, THREE, path="mail")
    assert ("give --student" in done.out, on_moodle()) == (True, ["5"] * 3)


def test_names_from_the_roster_make_a_zip_file_a_class(grade):
    files = {"s1.py": work(), "s2/notebook.ipynb": notebook("1")}
    grade(files, "id\ns1\ns2\n", upload=False)
    assert column("m.csv", "marks") == ["100", "0"]


def test_a_plain_folder_is_regraded_without_a_roster(grade):
    grade({"ann/a.py": work(50, "s1"), "bob/a.py": work(50, "s2")}, path="class", upload=False)
    grade({"a.py": work(100, "s2")}, None, "--student", "s2", path="class/bob", upload=False)
    grade({"ann/a.py": work(90, "s1")}, None, "--student", "ann", path="class", upload=False)
    assert (column("m.csv", "name"), column("m.csv", "marks")) == (["ann", "bob"], ["90", "100"])


def test_the_files_of_another_assignment_are_set_aside(grade, tmp_path):
    grade(moodle(work()), worksheet((SENT, "", "")))
    before = (tmp_path / "back/marks.csv").read_bytes()
    grade({"ashann_311_1_a.py": work(), "birchbob_312_2_a.py": work()}, CANVAS)
    assert (tmp_path / "back/earlier-1/marks.csv").read_bytes() == before
    assert on_canvas() == ["10", "10"]


def test_another_table_is_not_written_over(grade, tmp_path):
    written(tmp_path, {"m.csv": "week,topic\n1,savings\n"})
    assert "another table" in grade(moodle(work())).err


METADATA = """---
submission_1:
  :submitters:
  - :name: Ann Ash
    :sid: s1
    :email: ann@example.org
  - :name: Robert Birch
    :sid:
    :email: bob
  :created_at: !ruby/object:ActiveSupport::TimeWithZone
    utc: 2027-01-01 10:00:00.000000000 Z
submission_2:
  :submitters:
  - :name: Cy Cole
    :sid: 0313
  :history:
  - :submitters: []
"""


def test_gradescopes_export_names_its_students(grade):
    files = {"submission_1/a.py": work(), "submission_2/a.py": work(50)}
    files = {f"assignment_7_export/{name}": text for name, text in files.items()}
    metadata = "assignment_7_export/submission_metadata.yml"
    grade(files | {metadata: METADATA}, CANVAS + CY)
    assert on_canvas() == ["10", "10", "5"]
    grade(None, None, "--csv", "bare.csv", upload=False)
    assert column("bare.csv", "name") == ["Ann Ash", "Cy Cole", "Robert Birch"]
    done = grade(files | {metadata: METADATA.replace("  - :name: Cy", " - :name: Cy")}, CANVAS)
    assert (done.code, "submission_metadata.yml" in done.err, "14" in done.err) == (2, True, True)


def test_on_gradescope_a_group_may_answer_any_members_variant(grade, tmp_path):
    written(tmp_path, {"s.json": json.dumps({"users": [{"sid": "s1"}, {"sid": "s2"}]})})
    options = ("--key", KEY, "--gradescope", "r.json", "--metadata", "s.json")
    for whose, is_in_doubt in (("s2", False), ("s3", True)):
        grade({"a.py": work(100, whose, KEY)}, CANVAS + CY, *options, path="own", upload=False)
        assert ("not final" in (tmp_path / "r.json").read_text()) == is_in_doubt
