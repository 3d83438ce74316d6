"""Joining a term's gradebooks."""

import csv

import pytest

HEADER = "name,student,assignment,marks,out_of,flag,error,gap_percent,roster_id,late\n"
SAVINGS = HEADER + (
    "Ann Ash,s1,savings,90,100,,,,s1,late\n"
    "'=Bob,s1,savings,100,100,,,,007,\n"
    "Cy,,savings,0,100,,nothing was handed in,,s3,\n"
)


@pytest.fixture
def join(cli, tmp_path):
    def run(*texts):
        for number, text in enumerate(texts):
            (tmp_path / f"{number}.csv").write_text(text, "utf-8-sig")
        paths = [tmp_path / f"{number}.csv" for number in range(len(texts))]
        output = cli("assignment", "term", *paths, "--csv", tmp_path / "term.csv")
        if output.code:
            assert not (tmp_path / "term.csv").exists()
            return output.err
        return list(csv.reader((tmp_path / "term.csv").read_text("utf-8-sig").splitlines()))

    return run


def test_students_are_joined_by_the_rosters_id_or_their_name_and_never_by_the_stated_id(join):
    edited = "Marks;name;assignment;out_of;roster_id\n87,5;Ann B;moves;100;S1\n;=Bob;Moves;100;7\n"
    without_roster = (
        "name,student,assignment,marks,out_of,flag,error,gap_percent\n"
        "s3,s1,conflict,40,100,,,\nann ash,x,conflict,60,100,,,\nDee,s1,conflict,20,100,,,\n"
    )
    header, *rows = join(SAVINGS, edited, without_roster)
    assert header[:7] == ["name", "roster_id", "savings", "moves", "conflict", "total", "out_of"]
    assert rows == [
        ["Ann Ash", "s1", "90", "87.5", "60", "237.5", "300", "", "savings: late"],
        ["'=Bob", "007", "100", "", "", "100", "300", "moves, conflict", ""],
        ["Cy", "s3", "0", "", "40", "40", "300", "moves", "savings: nothing was handed in"],
        ["Dee", "", "", "", "20", "20", "300", "savings, moves", ""],
    ]


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        (SAVINGS, "1.csv, line 2: 'Ann Ash' has a mark for savings on line 2 of"),
        (HEADER + "Ann,,moves,EX,100,,,,s1,\n", "1.csv, line 2: marks must be a number"),
        (HEADER + "Eve,,savings,9,20,,,,s5,\n", "1.csv, line 2: out_of is 20, but not on line 2"),
        (HEADER + "Eve,,,9,20,,,,s5,\n", "1.csv, line 2: this mark is for no assignment"),
        (
            HEADER + "Cy,,moves,9,100,,,,s4,\nCy,,contest,9,100,,,,,\n",
            "1.csv, line 3: several are called",
        ),
        (HEADER + "Eve,,moves,9,100,,,,1.23E+11,\n", "a spreadsheet has rounded the id"),
        ("Identifier,Full name,Grade\nParticipant 1,Ann,3\n", "give what 'grade --csv' wrote"),
        (HEADER + "Total,,,190,,,,,,\n", "'Total' has no assignment"),
        (HEADER, "it lists no students"),
    ],
)
def test_what_could_give_a_wrong_total_is_refused(join, other, cause):
    assert cause in join(SAVINGS, other)


def test_a_gradebook_is_not_written_over(cli, tmp_path):
    (path := tmp_path / "marks.csv").write_text(SAVINGS)
    assert cli("assignment", "term", path, "--csv", path).code == 2
    assert path.read_text() == SAVINGS
