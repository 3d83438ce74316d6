"""From what was handed in to rows: whose it is, and which code is graded. Little is run."""

import io
import tarfile
import zipfile

import pytest
from handed_in import HELPERS, IMPORTS, MODEL, SLIP, STARTER, notebook, written, zipped
from hypothesis import given, settings
from hypothesis import strategies as st

from filo2x import InputError
from filo2x.grading import grade_source
from filo2x.grading.classroom.handed_in import archives
from filo2x.grading.classroom.handed_in.code_to_grade import read_files
from filo2x.grading.classroom.handed_in.exports import read_uploads
from filo2x.grading.classroom.handed_in.notebook_code import read_notebook
from filo2x.grading.classroom.roster import read_roster
from filo2x.grading.classroom.students import gather

ANN, BOB = "Ann Ash_40214_assignsubmission_file", "Bob Birch_40215_assignsubmission_file"


@pytest.fixture
def gathered(tmp_path):
    def run(files, name="export", roster=None, assignment="savings"):
        if roster:
            roster = read_roster(written(tmp_path, {"roster.csv": roster}) / "roster.csv")
        return gather(*read_uploads([written(tmp_path / name, files)]), assignment, roster)

    return run


def code(row):
    return row.work and row.work.source.text


def tarred(name, text):
    content, info = io.BytesIO(), tarfile.TarInfo(name)
    info.size = len(text.encode())
    with tarfile.open(fileobj=content, mode="w:gz") as archive:
        archive.addfile(info, io.BytesIO(text.encode()))
    return content.getvalue()


@pytest.mark.parametrize("name", ["export", "export.zip"])
@pytest.mark.parametrize("wrapper", ["", "Downloads/week 1/"])
@pytest.mark.parametrize("joint", ["/", "_/", "_"])
def test_moodles_export_gives_names_and_ids(gathered, name, wrapper, joint):
    files = {
        f"{wrapper}{ANN}{joint}submission.py": MODEL,
        f"{wrapper}Ann Ash_40214_assignsubmission_onlinetext{joint}onlinetext.html": "<p>Hi",
        f"{wrapper}. Zoe\u0308_7_assignsubmission_file{joint}my_1_2_work.py": SLIP,
        f"__MACOSX/{wrapper}{ANN}{joint}._submission.py": b"\0\5",
    }
    found = gathered(files, name)
    assert [(row.name, row.platform_id, code(row)) for row in found.rows] == [
        (". Zoë", "7", SLIP),
        ("Ann Ash", "40214", MODEL),
    ]
    assert (found.used(), len(found.unused())) == (2, 1)


@pytest.mark.parametrize("name", ["export", "export.zip"])
def test_canvas_gives_one_row_each_from_the_latest_attempt(gathered, name):
    files = {
        "submission.py": MODEL,
        "ashann_311_999_submission.py": MODEL,
        "ashann_311_1001_submission-1.py": SLIP,
        "ashann_LATE_311_1005_submission-2.py": STARTER,
        "birchbob_312_1002_notebook.html": "<html>",
        "cedar_cy_late_313_text.html": "<p>Sorry",
        "dayedee_314_1003_submission-1.py": IMPORTS,
        "dayedee_314_1004_helpers-1.py": HELPERS,
        "LATE_anon_x7Kq2_1006_a_1_b.py": SLIP,
    }
    found = gathered(files, name)
    assert [(row.name, row.platform_id, row.late, code(row)) for row in found.rows] == [
        ("anon_x7Kq2", "anon_x7Kq2", "late", SLIP),
        ("ashann", "311", "late", STARTER),
        ("birchbob", "312", "", None),
        ("cedar_cy", "313", "late", None),
        ("dayedee", "314", "", IMPORTS),
    ]
    assert found.rows[4].work.helpers == {"helpers.py": HELPERS}
    assert "only birchbob_312_1002_notebook.html" in found.rows[2].error
    assert (found.used(), len(found.unused()), found.unused()[0]) == (4, 5, "submission.py")


def test_a_later_export_holds_the_later_attempt(tmp_path):
    first = written(tmp_path / "1.zip", {f"{ANN}/submission.py": MODEL, f"{BOB}/a.py": MODEL})
    second = written(tmp_path / "2.zip", {f"{ANN}/mine.py": SLIP})
    rows = gather(*read_uploads([first, second]), None, None).rows
    assert list(map(code, rows)) == [SLIP, MODEL]


@pytest.mark.parametrize(
    ("files", "names"),
    [
        ({"submission.py": MODEL, "ann.py": MODEL, "bob/a.py": SLIP}, ["ann", "bob", "submission"]),
        ({"ann.py": MODEL, "ann.html": "x", "bob.html": "x", "marks.csv": "x"}, ["ann", "bob"]),
        ({"submission.py": MODEL, "ann.py": MODEL}, ["ann", "submission"]),
        ({"ann/submission.py": MODEL, "ann/old.py": SLIP, "ann/older.py": SLIP}, ["ann"]),
        ({"w_1_2_ann.py": MODEL, "w_1_2_bob.py": SLIP}, ["w_1_2_ann", "w_1_2_bob"]),
        ({"ann.py": MODEL, "bob.py": MODEL, "cy_1_2_a.py": SLIP}, ["cy", "ann", "bob"]),
        (
            {"all.zip": zipped({f"{ANN}/a.py": MODEL, f"{BOB}/a.py": SLIP})},
            ["Ann Ash", "Bob Birch"],
        ),
    ],
)
def test_a_plain_folder_loses_nobody(gathered, files, names):
    assert [row.name for row in gathered(files).rows] == names


def test_a_plain_folder_may_hold_two_assignments_of_one_student(gathered):
    files = {"ann/a.py": MODEL, "ann/b.py": 'ASSIGNMENT = "moves"'}
    assert [row.assignment for row in gathered(files, assignment=None).rows] == ["savings", "moves"]


@pytest.mark.parametrize("name", ["mine", "mine.zip"])
@pytest.mark.parametrize("main", ["submission.py", "week1.py"])
def test_a_students_own_folder_is_one_submission(gathered, name, main):
    files = {
        main: IMPORTS,
        "helpers.py": HELPERS,
        "notebook.ipynb": notebook("1"),
        "README.md": "x",
    }
    (row,) = gathered(files, name, assignment=None).rows
    assert (code(row), row.work.helpers, row.assignment) == (
        IMPORTS,
        {"helpers.py": HELPERS},
        "savings",
    )


@pytest.mark.parametrize(
    "files",
    [
        {"submission.py.txt": MODEL, "notes.txt": "My notes"},
        {"answer.txt": MODEL.encode("utf-16")},
        {"SUBMISSION.PY": MODEL},
        {"a.zip": zipped({"b.zip": zipped({"w\\submission.py": MODEL}), "w/README.md": "x"})},
        {"a.tar.gz": tarred("./w/submission.py", MODEL)},
        {"a.zip": zipped({"../../../submission.py": MODEL, "/etc/a.py": "1"})},
        {"submission.py": MODEL, "old/submission.py": SLIP, "try.py": SLIP},
        {"submission.py": SLIP, "submission (2).py": MODEL, "submission (1).py": SLIP},
        {"submission.py": MODEL, "a.zip": b"PK\3\4", "notebook.ipynb": notebook(SLIP)},
        {"submission.py": 'ASSIGNMENT = "moves"', "savings.py": MODEL},
        {"submission.py": STARTER, "n.ipynb": notebook("%%writefile submission.py\n" + MODEL[:-1])},
    ],
)
def test_the_work_is_found_in_whatever_form_it_came(gathered, files):
    (row,) = gathered({f"{ANN}/{name}": data for name, data in files.items()}, "a.zip").rows
    assert code(row) == MODEL


def test_a_package_of_helpers_goes_along_and_the_standard_library_is_not_replaced(gathered):
    files = {
        "submission.py": 'ASSIGNMENT = "savings"\nimport random\nfrom mine.one import saving',
        "mine/__init__.py": "",
        "mine/one.py": "from . import two",
        "mine/two.py": "x = 2",
        "random.py": "x = 3",
    }
    found = gathered({f"{ANN}/a.zip": zipped(files)})
    assert sorted(found.rows[0].work.helpers) == ["mine/__init__.py", "mine/one.py", "mine/two.py"]
    assert found.unused() == [f"{ANN}/a.zip/random.py"]


def test_a_notebook_is_graded_without_the_cells_that_try_it_out(gathered):
    cells = (
        "%pip install filo2x\nfrom google.colab import drive\nimport matplotlib.pyplot as plt",
        "from filo2x.grading import grade, load\nwork = load()\nREPORT = grade()",
        STARTER.replace('ASSIGNMENT = "savings"', ""),
        "room = {}\nroom['spare'] = 0\nsearch = input()\nprint('trying')",
        "%%time\n" + HELPERS.replace("<= search.capacity", "<= search.capacity + room['spare']"),
        "def oops(:",
        "while True: plt.show()",
    )
    files = {f"{ANN}/submission.py": STARTER, f"{ANN}/Untitled.ipynb": notebook(*cells)}
    (row,) = gathered(files).rows
    assert not any(word in code(row) for word in ("load()", "input", "print", "plt"))
    assert grade_source(code(row), assignment="savings").earned == 100
    assert "cell 7 has a syntax error, and was left out" in row.work.remarks


def test_a_notebook_may_answer_a_variants_own_functions(gathered):
    starter = 'ASSIGNMENT = "savings"\ndef pairs():\n    raise NotImplementedError\n'
    files = {
        f"{ANN}/submission.py": starter,
        f"{ANN}/n.ipynb": notebook("def pairs():\n  return 1"),
    }
    assert code(gathered(files).rows[0]) == "def pairs():\n    return 1\n"


def test_a_notebook_keeps_its_labels_where_they_are_read():
    kept = read_notebook(notebook("import os", 'from __future__ import annotations\nSTUDENT = "s"'))
    assert kept.code == "from __future__ import annotations\n\nSTUDENT = 's'\n"


def nested(depth):
    return zipped({"a.zip": nested(depth - 1)} if depth > 1 else {"submission.py": MODEL})


def with_password():
    content = bytearray(zipped({"submission.py": MODEL}))
    content[content.index(b"PK\1\2") + 8] |= 1
    return bytes(content)


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("a.zip", lambda: nested(1)[:-30], "damaged or cut short"),
        ("a.zip", lambda: nested(4), "limit of 3 archives"),
        ("a.zip", lambda: zipped({"a.py": "#" * 2_000_001}), "limit of 2 MB"),
        ("a.tgz", lambda: tarred("a.dat", "#" * 2_000_001), "limit of 2 MB"),
        ("a.zip", lambda: zipped({f"{n}.py": "1" for n in range(21)}), "limit of 20 files"),
        ("a.zip", lambda: zipped({"a.py": MODEL}, zipfile.ZIP_BZIP2), "other than deflate"),
        ("a.zip", with_password, "password"),
        ("a.py", lambda: "#" * 1_000_001, "1,000,000 characters"),
        ("a.py", lambda: b"\0\0\0\1", "not a text file"),
        ("a.ipynb", lambda: notebook(MODEL)[:-9], "not a whole Jupyter notebook"),
        ("a.rar", lambda: b"Rar!", "no .zip or .tar.gz archive"),
    ],
)
def test_a_bad_file_costs_that_student_alone(gathered, monkeypatch, tmp_path, name, content, said):
    monkeypatch.setattr(archives, "MOST_MEGABYTES", 2)
    monkeypatch.setattr(archives, "MOST_FILES", 20)
    ann, bob = gathered({f"{ANN}/{name}": content(), f"{BOB}/a.zip": nested(3)}, "a.zip").rows
    assert said in ann.error
    assert code(bob) == MODEL
    assert [path.name for path in tmp_path.rglob("*")] == ["a.zip"]


@settings(max_examples=60)
@given(st.sampled_from(["a.zip", "a.tgz"]), st.integers(0, 10**4), st.binary(max_size=6))
def test_a_mangled_archive_is_a_fault_and_no_crash(name, at, noise):
    whole = nested(2) if name == "a.zip" else tarred("submission.py", MODEL)
    at %= len(whole)
    content = whole[:at] + noise + whole[at + 3 :]
    files = read_files([archives.Item((name,), (name,), lambda: io.BytesIO(content))])
    assert files.faults or [source.text for source in files.sources] in ([MODEL], [])


def test_an_export_is_not_taken_for_one_students_work(tmp_path):
    export = written(tmp_path / "a.zip", {f"{ANN}/a.py": MODEL, f"{BOB}/a.py": SLIP})
    with pytest.raises(InputError, match="a class's export"):
        read_uploads([export], is_one=True)


def test_an_id_under_another_name_is_pointed_out(gathered):
    files = {"Team 4_40214_assignsubmission_file/a.py": MODEL}
    (row,) = gathered(files, roster="Identifier,Full name\nParticipant 40214,Ann Ash\n").rows
    assert row.notes == ["the export has this id under the name Team 4"]


def test_an_export_that_was_cut_short_is_refused(tmp_path):
    (tmp_path / "a.zip").write_bytes(zipped({f"{ANN}/a.py": MODEL})[:-30])
    with pytest.raises(InputError, match=r"a\.zip: the zip file is damaged or cut short"):
        read_uploads([tmp_path / "a.zip"])


def test_a_plain_roster_is_matched_by_id_then_name_then_the_stated_id(gathered):
    roster = (
        "id,name\n311,Zed Zee\ns2,Ann Ash\n0312,Robert Birch\ns4,Cy Cedar\ns5,Li Wu\ns6,Li Wu\n"
    )
    files = {
        "ashann_311_1_a.py": MODEL,
        "birchbob_312_2_a.py": MODEL,
        "wuli_315_3_a.py": MODEL.replace("your id", "s6"),
        "other_316_4_a.py": MODEL.replace("your id", "s2"),
        "s4.py": SLIP,
    }
    rows = gathered(files, roster=roster).rows
    assert [(row.name, row.platform_id, code(row) and row.work.source.file) for row in rows] == [
        ("Zed Zee", "", None),
        ("Ann Ash", "311", "ashann_311_1_a.py"),
        ("Robert Birch", "312", "birchbob_312_2_a.py"),
        ("Cy Cedar", "", "s4.py"),
        ("Li Wu", "", None),
        ("Li Wu", "315", "wuli_315_3_a.py"),
        ("other", "316", "other_316_4_a.py"),
    ]
    assert rows[0].error == "nothing was handed in"
    assert rows[5].notes == ["matched to the roster only by the id that the file states"]
    assert rows[6].notes == ["not on the roster", "the file states the id of Ann Ash"]


def test_moodles_worksheet_tells_lateness_and_what_the_export_lacks(gathered):
    worksheet = (
        "Identifier,Full name,Email address,Status\n"
        "Participant 40214,Ann Ash,a@example.org,Submitted for grading - 3 mins late - Released\n"
        "Participant 40215,Bob Birch,b@example.org,Draft (not submitted)\n"
        "Participant 40216,Cy Cedar,c@example.org,Submitted for grading\n"
    )
    files = {f"{ANN}/a.py": MODEL, f"{BOB}/a.py": MODEL.replace("your id", "a@example.org")}
    rows = gathered(files, roster=worksheet).rows
    assert [(row.late, row.variant_id, row.notes[:1]) for row in rows] == [
        ("3 mins late", "a@example.org", []),
        ("", "b@example.org", ["a draft, never submitted"]),
        ("", "c@example.org", ["Moodle has a submission that is not in this export"]),
    ]
    with pytest.raises(InputError, match="another assignment's worksheet"):
        gathered(files, roster=worksheet.replace("Participant 4", "Participant 5"))
