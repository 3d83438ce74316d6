"""Each form of a class list gives the same students."""

import openpyxl
import pytest

from filo2x import InputError
from filo2x.grading.classroom.roster import Student, read_roster

WORKSHEET = """\
\ufeffIdentifier,"Full name","ID number","Email address",Status,Grade,"Maximum grade"
"Participant 40214","Zoë Ash",007,zoe@example.org,"Submitted for grading - 2 hours late",,20.00
"Participant 40215","Li Birch",,li@example.org,"No submission",,20.00
"""
GERMAN = """\
ID,"Vollständiger Name",Matrikelnummer,E-Mail-Adresse,Status,Bewertung
Teilnehmer/in40214,"Zoë Ash",007,zoe@example.org,"Zur Bewertung abgegeben",
"""
GRADEBOOK = """\
Student,ID,SIS User ID,SIS Login ID,Section,Savings (77),Current Score
,,,,,Manual Posting,
    Points Possible,,,,,10.00,(read only)
"Ash, Zoë",311,007,zoe,A,,
"Birch, Li",312,,li,A,EX,
"""


@pytest.fixture
def read(tmp_path):
    def run(text, encoding="utf-8"):
        (tmp_path / "roster.csv").write_text(text, encoding)
        return read_roster(tmp_path / "roster.csv")

    return run


@pytest.mark.parametrize(
    ("text", "platform", "students"),
    [
        (
            WORKSHEET,
            "moodle",
            [("007", "Zoë Ash", "40214"), ("li@example.org", "Li Birch", "40215")],
        ),
        (GERMAN, "moodle", [("007", "Zoë Ash", "40214")]),
        (GRADEBOOK, "canvas", [("007", "Ash, Zoë", "311"), ("li", "Birch, Li", "312")]),
        ("Routing, autumn\n\nName;Student ID\nZoë Ash;007\n;\n", "", [("007", "Zoë Ash", "")]),
        ("First Name,Last Name,SID,Email\nZoë,Ash,007,z@example.org", "", [("007", "Zoë Ash", "")]),
        ("name\temail\nZoë Ash\tz@example.org\n", "", [("z@example.org", "Zoë Ash", "")]),
        ("id,name\n20241234.0,Zoë Ash\n", "", [("20241234", "Zoë Ash", "")]),
        ("student,name\n007,Zoë Ash\n", "", [("007", "Zoë Ash", "")]),
        ("007\n\n s2 \n", "", [("007", "", ""), ("s2", "", "")]),
    ],
)
def test_a_roster_gives_ids_names_and_the_platforms_ids(read, text, platform, students):
    roster = read(text)
    assert roster.platform == platform
    assert [(s.id, s.name, s.platform_id) for s in roster] == students


def test_excels_own_files_are_read(read, tmp_path):
    book = openpyxl.Workbook()
    for row in (["ID", "Name"], [1234567890123.0, "Zoë Ash"]):
        book.active.append(row)
    book.save(tmp_path / "roster.xlsx")
    legacy = read("ID;Name\r\n1234567890123;Zoë Ash\r\n", "cp1252")
    assert read_roster(tmp_path / "roster.xlsx").students == legacy.students
    assert (legacy.students[0].id, legacy.students[0].name) == ("1234567890123", "Zoë Ash")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("id,name\ns1,A\nS1,B\n", "line 3: the id 'S1' is also on line 2"),
        ("id,name\ns1,A\n,B\n", "line 3: this student has no id"),
        ("id,name\n1.23457E+12,A\n", "line 2: a spreadsheet has rounded the id"),
        ("id,name\ns1,Ash, Zoë\n", "line 2: the row has more cells"),
        ("name,year\nA,2\n", "line 1: it needs a column"),
        ("s1,Zoë Ash\n", "it has no heading"),
        ("Student One\nStudent Two\n", "it has no heading"),
        (GRADEBOOK.replace("Student,ID", "ID,Student"), "line 1: Canvas's first columns"),
        ("id,name\n", "it lists no students"),
        (WORKSHEET.replace("Participant 40215", "x"), "line 3: 'x' is not one of Moodle's ids"),
    ],
)
def test_a_faulty_roster_is_refused_at_its_line(read, text, said):
    with pytest.raises(InputError, match=said):
        read(text)


def test_an_id_becomes_a_folder_of_its_own():
    labels = [Student(text).label for text in ("s1", "../s1", "a/b", "a_b", "a\\b", "NUL", "..")]
    assert len(set(labels)) == 7
    assert (labels[0], labels[3]) == ("s1", "a_b")
    assert not any(set(label) & set("/\\.") or label == "NUL" for label in labels)
