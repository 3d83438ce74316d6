"""Bytes as text, and text for a spreadsheet."""

import warnings

import pytest

import filo2x
from filo2x.formats.spreadsheets.cells import csv_for_excel
from filo2x.grading.classroom.roster import read_roster
from filo2x.system.text import as_input_text, as_text

TABLE = "id,x,y,demand\nDepot,0,0,0\n{},3,4,5\n"


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Zoë", "cp1252"),
        ("Łukasz", "cp1250"),
        ("Иван Петров", "cp1251"),
        ("Αθήνα", "cp1253"),
        ("Çağrı Işık", "cp1254"),
        ("山田太郎", "cp932"),
    ],
)
def test_a_guessed_code_page_is_mentioned_with_a_name(name, encoding, tmp_path):
    (path := tmp_path / "a.csv").write_text(TABLE.format(name), encoding)
    with pytest.warns(filo2x.SolverWarning, match=f"Windows-{encoding[2:]}.*'{name}'"):
        assert filo2x.read(path, capacity=5).ids[1] == name


def test_a_name_far_down_a_file_tells_its_code_page():
    content = b"1,2,3\n" * 100_000 + "Łukasz Żółć,2,3\n".encode("cp1250")
    with pytest.warns(filo2x.SolverWarning, match="'Łukasz Żółć'"):
        assert as_text(content, "a.csv").endswith("Łukasz Żółć,2,3\n")


def test_a_file_joined_from_two_encodings_keeps_its_numbers_and_gets_a_warning(tmp_path):
    (path := tmp_path / "a.csv").write_bytes(TABLE.format("Zoë").encode() + b"\xe9,6,8,2\n")
    with pytest.warns(filo2x.SolverWarning, match="is not Unicode.*'Zo"):
        assert filo2x.read(path, capacity=5).demands.tolist() == [0, 5, 2]


@pytest.mark.parametrize("saved", ["cp850", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_a_given_encoding_replaces_the_guess_and_leaves_unicode_alone(saved):
    text = TABLE.format("José Núñez")
    with warnings.catch_warnings(action="error"):
        assert as_input_text(text.encode(saved), "a.csv", "cp850") == text


@pytest.mark.parametrize(
    ("encoding", "cause"),
    [
        ("klingon", "--encoding 'klingon' is not known"),
        ("base64", "--encoding 'base64' is not known"),
        ("utf8", "a.csv, line 3: this is not utf-8 text"),
    ],
)
def test_an_encoding_that_cannot_be_right_is_refused(encoding, cause):
    with pytest.raises(filo2x.InputError, match=cause):
        as_input_text(TABLE.format("Zoë").encode("cp1252"), "a.csv", encoding)


def test_csv_for_excel_runs_no_formula_and_splits_no_cell():
    rows = [["=A1", -2, "-", None], ["a;=B1", 3, "b"], ["é"]]
    assert csv_for_excel(rows).decode() == '\ufeff\'=A1,-2,-,\r\n"a;=B1",3,"b"\r\né\r\n'
    assert csv_for_excel([["a", 1]], "\t", marks_ascii=False) == b"a\t1\r\n"


def test_the_option_settles_a_table_its_matrix_and_its_plan(cli, tmp_path):
    files = {
        "a.csv": "id,demand\nDepot,0\nCrêpe,5\n",
        "m.csv": ",Crêpe,Depot\nCrêpe,0,4\nDepot,4,0\n",
        "plan.csv": "route,id\n1,Crêpe\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, "cp850")
    table, matrix, plan = (tmp_path / name for name in files)
    done = cli("check", table, plan, "--matrix", matrix, "--capacity", 5, "--encoding", "cp850")
    assert (done.out, done.err) == ("feasible: cost 8, 1 route\n", "")
    assert filo2x.read(table, matrix=matrix, capacity=5, encoding="cp850").ids[1] == "Crêpe"


def test_a_roster_is_read_in_its_code_page(cli, tmp_path):
    (roster := tmp_path / "class.csv").write_text("id,name\nŁukasz,A\n", "cp1250")
    with pytest.warns(filo2x.SolverWarning, match="Windows-1250.*'Łukasz'"):
        assert read_roster(roster).students[0].id == "Łukasz"
    roster.write_text("id,name\nŁukasz,A\n", "cp852")
    options = ("--roster", roster, "--key", "a long enough secret key", "--encoding", "cp852")
    done = cli("assignment", "handout", "savings", tmp_path / "out", *options)
    assert done.code == 0
    assert (tmp_path / "out/Łukasz").is_dir()
