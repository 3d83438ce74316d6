"""Every command of the instructor's guide runs as it is printed, with each kind of roster."""

import csv
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from handed_in import ROOT, written

GUIDE = (ROOT / "docs/teaching.md").read_text("utf-8")
COMMANDS = re.findall(r"^(?:filo2x|python) .*", GUIDE, re.MULTILINE)
ANSWER = Path(__file__).with_name("worked").joinpath("moves.py").read_text("utf-8")
ROSTERS = {
    "moodle": 'Identifier,Full name,ID number,Status,Grade,Maximum Grade,"Last modified (grade)"\n'
    "Participant 7,Ann Ash,s1,Submitted for grading,,20.00,-\n"
    "Participant 8,Bob Bay,s1234,Submitted for grading,,20.00,-\n",
    "canvas": "Student,ID,SIS User ID,SIS Login ID,Section,Moves (3)\n    Points Possible,,,,,20\n"
    '"Ash, Ann",7,s1,ann,A,\n"Bay, Bob",8,s1234,bob,A,\n',
    "own": "id,name\ns1,Ann Ash\ns1234,Bob Bay\n",
}
FILES = {
    "moodle": [f"{who}_assignsubmission_file/submission.py" for who in ("Ann Ash_7", "Bob Bay_8")],
    "canvas": ["ashann_7_901_submission.py", "baybob_8_902_submission.py"],
    "own": ["s1.py", "s1234/submission.py"],
}
EARLIER = "name,assignment,marks,out_of,roster_id\nAnn Ash,savings,75,100,s1\n"


@pytest.mark.slow
@pytest.mark.parametrize("kind", ROSTERS)
def test_the_commands_run_as_printed(kind, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    written(tmp_path, {"roster.csv": ROSTERS[kind], "week1/marks.csv": EARLIER})
    for command in COMMANDS:
        program, *arguments = shlex.split(command)
        if program == "python":
            assert arguments[-2:] == [">", "key.txt"]
            assert len(subprocess.check_output([sys.executable, *arguments[:-2]]).strip()) >= 16
            Path("key.txt").write_text("an example key\n")  # the one that ANSWER is for
        elif kind != "own" or "--upload" not in arguments:
            output = cli(*arguments)
            assert output.code == ("grade" in arguments), f"{command}\n{output.err}"
        if "handout" in arguments:
            starter = Path("handouts/s1234/submission.py").read_text("utf-8")
            written(Path("submissions.zip"), dict(zip(FILES[kind], (ANSWER, starter), strict=True)))
    rows = csv.DictReader(Path("term.csv").read_text("utf-8-sig").splitlines())
    totals = {row["roster_id"]: (row["moves"], row["total"]) for row in rows}
    assert totals == {"s1": ("100", "175"), "s1234": ("0", "0")}
    assert Path("back/marks.csv").exists() == (kind != "own")
