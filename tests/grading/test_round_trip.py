"""From an export to the files that the platform takes back."""

import contextlib
import csv
import io
import json
import signal
import subprocess
import sys
import time
import zipfile
from dataclasses import replace
from types import SimpleNamespace

import psutil
import pytest
from handed_in import KINDS, MODEL, ROOT, SPINS, generate, written, zipped

from filo2x import InputError
from filo2x.grading.catalog import ASSIGNMENTS
from filo2x.grading.classroom.doubts import raise_doubts
from filo2x.grading.classroom.handed_in.exports import read_uploads
from filo2x.grading.classroom.marks_upload import MarksUpload
from filo2x.grading.classroom.roster import read_roster
from filo2x.grading.classroom.students import gather
from filo2x.grading.runner.marking import unmarked, with_line
from filo2x.running import supervisor


def table(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))


def records(path):
    header, *rows = table(path.read_bytes())
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.fixture
def sent(tmp_path):
    """Twenty students, of whom each who has code is given the first line's 15 marks."""
    generate(tmp_path, len(KINDS))

    def run(export, roster=None, column=None, edit=("", "")):
        if roster:
            text = (tmp_path / roster).read_text("utf-8").replace(*edit)
            roster = read_roster(written(tmp_path, {"edited.csv": text}) / "edited.csv")
        classroom = gather(*read_uploads([tmp_path / export]), None, roster)
        rows = classroom.rows
        raise_doubts(classroom, roster, None)
        marks_upload = MarksUpload(rows, roster, column)
        for row in rows:
            report = replace(unmarked(row.name, ASSIGNMENTS["savings"], row.error), note="<b>")
            row.report = with_line(report, 0, earned=15 * bool(row.work))
        back = marks_upload.opened(tmp_path / "back")
        marks_upload.update(back, {})
        return table(back.marks.content()), zipfile.ZipFile(io.BytesIO(zipped(back.feedback)))

    return run


def test_moodle_gets_its_worksheet_back_on_its_own_scale(sent):
    marks, feedback = sent("moodle.zip", "worksheet.csv", edit=("Zoë No0", "=Zoë_No0"))
    assert marks[0][5:7] == ["Grade", "Maximum Grade"]
    assert marks[1][:2] + marks[1][5:10] == [
        "Participant 40200",
        "'=Zoë_No0",
        "3",
        "20.00",
        "Yes",
        "-",
        "-",
    ]
    assert marks[1][10].startswith("3 of 20<br>&lt;b&gt;<br>3 / 3 The saving of a pair")
    assert (len(marks), marks[20][5]) == (21, "0")
    # Moodle splits a name at its underscores, and wants the id second.
    assert feedback.namelist()[0] == "Zoë No0_40200_assignsubmission_file_/feedback.html"
    assert len(feedback.namelist()) == 19


def test_work_that_the_export_lacks_gets_no_zero(sent):
    marks, _ = sent("moodle.zip", "worksheet.csv", edit=("No submission", "Submitted for grading"))
    assert marks[20][5] == ""


def test_without_a_roster_the_files_have_the_columns_that_each_platform_requires(sent, tmp_path):
    moodle, canvas = sent("moodle.zip")[0], sent("canvas.zip")[0]
    assert moodle[0][:4] == ["Identifier", "Full name", "Grade", "Last modified (grade)"]
    assert moodle[1:] == []  # any folder may be a group's
    written(tmp_path, {"own.csv": "id,name\ns0,Zoë No0\n"})
    assert sent("moodle.zip", "own.csv")[0][1][:4] == ["Participant 40200", "Zoë No0", "15", "-"]
    assert canvas[:3] == [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "savings"],
        ["    Points Possible", "", "", "", "", "100"],
        ["no0zoë", "300", "", "", "", "15"],
    ]


def test_canvas_gets_one_column_and_an_excused_student_stays_so(sent, tmp_path):
    marks, feedback = sent("canvas.zip", "gradebook.csv", edit=("login19,A,4.00,", "login19,A,,EX"))
    assert marks[:3] == [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Savings (7)"],
        ["    Points Possible", "", "", "", "", "10"],
        ["No0, Zoë", "300", "s0", "login0", "A", "1.5"],
    ]
    assert (marks[-2][-1], marks[-1][-1]) == ("0", "EX")
    assert len(feedback.namelist()) == 19
    assert set(feedback.namelist()) < set(zipfile.ZipFile(tmp_path / "canvas.zip").namelist())
    assert feedback.read("no0zoë_300_90000_submission.py").startswith("# No0, Zoë: sav".encode())
    assert (
        "15 of 100"
        in json.load(feedback.open("no13zoë_313_90065_notebook.ipynb"))["cells"][0]["source"]
    )


def test_canvass_column_is_never_guessed(sent):
    with pytest.raises(InputError, match=r"--column .*'Quiz \(6\)', 'Week 1 \(7\)'"):
        sent("canvas.zip", "gradebook.csv", edit=("Savings", "Week 1"))
    marks, _ = sent("canvas.zip", "gradebook.csv", "Quiz")
    assert (marks[0][-1], marks[2][-1]) == ("Quiz (6)", "4.00")  # which the lecturer gave


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "grades", "said"),
    [
        ("canvas-uuid", {"311": "10", "312": "10"}, ""),
        ("canvas-underscore", {"311": "100", "312": "0"}, ""),
        ("canvas-group", {"311": "10", "312": ""}, "may be in a group"),
        ("canvas-anon", None, "Turn off anonymous grading"),
        ("moodle-3dp", {"900": "100"}, ""),
        ("moodle-group", {}, "may be a group's"),
        ("moodle-group-roster", {"900": "10", "901": "10"}, ""),
        ("moodle-reopened", {"900": "10", "901": "", "902": "", "903": "7.00"}, "an extension"),
    ],
)
def test_exports_after_the_platforms_own_sources(cli, tmp_path, case, grades, said):
    folder = ROOT / "tests/samples/exports" / case
    roster = ["--roster", folder / "roster.csv"] if (folder / "roster.csv").exists() else []
    done = cli("assignment", "grade", folder / "export.zip", *roster, "--upload", tmp_path)
    assert said in done.out + done.err
    if grades is None:
        assert (done.code, list(tmp_path.iterdir())) == (2, [])
    elif case.startswith("canvas"):
        assert {r[1]: r[-1] for r in table((tmp_path / "marks.csv").read_bytes())[2:]} == grades
    else:
        assert {r["Identifier"][-3:]: r["Grade"] for r in records(tmp_path / "marks.csv")} == grades


def test_no_output_may_be_the_roster_or_another_output(cli, tmp_path):
    generate(tmp_path, 1)
    command = [
        "assignment",
        "grade",
        tmp_path / "moodle.zip",
        "--roster",
        tmp_path / "worksheet.csv",
    ]
    for outputs in (
        ["--csv", command[-1]],
        ["--csv", tmp_path / "marks.csv", "--upload", tmp_path],
    ):
        done = cli(*command, *outputs)
        assert (done.code, done.out, "written over" in done.err) == (2, "", True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("export", "roster", "first_id"),
    [("moodle.zip", "worksheet.csv", 40200), ("canvas.zip", "gradebook.csv", 300)],
)
def test_a_class_goes_from_the_export_to_marks(cli, tmp_path, export, roster, first_id):
    marks = generate(tmp_path, len(KINDS))
    outputs = ["--csv", tmp_path / "marks.csv", "--upload", tmp_path / "back"]
    done = cli("assignment", "grade", tmp_path / export, "--roster", tmp_path / roster, *outputs)
    rows = records(tmp_path / "marks.csv")
    assert {row["roster_id"]: int(row["marks"]) for row in rows} == marks
    assert [int(row["platform_id"]) - first_id for row in rows if row["late"]] == [1, 8, 15]
    released = "name student assignment marks out_of flag error gap_percent"
    assert list(rows[0])[:9] == [*released.split(), "savings: The saving of a pair"]
    assert "No1" in rows[0]["similar"]
    assert "\n18 files used, 3 unused.\n" in done.out
    feedback = zipfile.ZipFile(tmp_path / "back/feedback.zip")
    assert b"No1" not in feedback.read(feedback.namelist()[0])


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="sends Ctrl-C as a signal")
@pytest.mark.parametrize("signals", [["SIGINT"], ["SIGHUP", "SIGHUP"]])
def test_ctrl_c_or_a_closed_terminal_ends_the_workers_and_keeps_the_marks(tmp_path, signals):
    spins = SPINS[1]["submission.py"]
    written(tmp_path / "class", {"a.py": spins, "b.py": MODEL, "c.py": spins, "d.py": MODEL})
    command = [sys.executable, "-m", "filo2x", "assignment", "grade", "class", "--jobs", "2"]
    command += ["--time-limit", "5"]
    with subprocess.Popen(
        [*command, "--csv", "m.csv"], cwd=tmp_path, stdout=subprocess.PIPE
    ) as run:
        assert run.stdout.readline().startswith(b"b: savings, 100")
        workers = psutil.Process(run.pid).children()
        for name in signals:
            run.send_signal(signal.Signals[name])
            time.sleep(0.005)
        assert run.wait(60) == 130
    assert workers
    assert not any(worker.is_running() for worker in workers)
    assert [(row["name"], row["marks"]) for row in records(tmp_path / "m.csv")] == [("b", "100")]


@pytest.mark.slow
def test_an_endless_loop_does_not_outlive_a_grader_that_is_killed(tmp_path):
    began = tmp_path / "began"
    written(tmp_path, {"a.py": f"{MODEL}\nopen({str(began)!r}, 'w').close()\nwhile True: pass"})
    command = [sys.executable, "-m", "filo2x", "assignment", "grade", tmp_path / "a.py"]
    with subprocess.Popen(command) as run:
        while not began.exists() and run.poll() is None:
            time.sleep(0.1)
        worker = psutil.Process(run.pid).children()[0]
        run.kill()
    with contextlib.suppress(psutil.NoSuchProcess):
        psutil.wait_procs([worker], 5)
        status = worker.status()
        worker.kill()
        assert status == psutil.STATUS_ZOMBIE


def test_on_windows_a_child_gets_a_process_group_and_a_console_of_its_own(monkeypatch):
    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0x200, raising=False)
    monkeypatch.setattr(subprocess, "CREATE_NO_WINDOW", 0x8000000, raising=False)
    monkeypatch.setattr(supervisor, "sys", SimpleNamespace(platform="win32"))
    assert supervisor.away_from_terminal() == {"creationflags": 0x8000200}


@pytest.mark.slow
def test_a_submission_that_spoils_its_log_costs_nobody_else(cli, tmp_path):
    spoils = MODEL + "\nopen('../events.jsonl', 'a').write('oops\\n')"
    written(tmp_path / "class", {"a.py": spoils, "b.py": MODEL})
    assert cli("assignment", "grade", tmp_path / "class", "--csv", tmp_path / "m.csv").code == 1
    a, b = records(tmp_path / "m.csv")
    assert (a["error"].startswith("the grader failed on it"), b["marks"]) == (True, "100")


def test_with_a_key_the_roster_says_whose_variant_it_is(cli, tmp_path):
    generate(tmp_path, 3)
    written(tmp_path, {"key.txt": "an example key\n"})
    secrets = ["--roster", tmp_path / "worksheet.csv", "--key", f"@{tmp_path / 'key.txt'}"]
    assert cli("assignment", "handout", "savings", tmp_path / "out", *secrets).code == 0
    handouts = zipfile.ZipFile(tmp_path / "out/moodle.zip")
    own = handouts.read("Zoë No1_40201_assignsubmission_file_/submission.py")
    assert own == (tmp_path / "out/s1/submission.py").read_bytes()
    worked = (ROOT / "tests/grading/worked/savings.py").read_text("utf-8")
    files = {f"Zoë_{n}_assignsubmission_file/a.py": worked for n in (40201, 40202, 7)}
    export = written(tmp_path / "a.zip", files)
    cli("assignment", "grade", export, *secrets, "--csv", tmp_path / "m.csv")
    absent, author, copier, stranger = records(tmp_path / "m.csv")
    assert [row["marks"] for row in (absent, author, copier, stranger)] == ["", "100", "", ""]
    assert "to another student" in copier["note"]
    assert "the file states the id of Zoë No1" in copier["note"]
    assert "Zoë No1" in copier["similar"]
    assert "not on the roster" in stranger["error"]
