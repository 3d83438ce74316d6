"""In a page, messages name its fields, and leave the user's text alone."""

import ast
import json
import re
from pathlib import Path

import pytest
from page_input import given, given_as_command

from site_tools import ROOT
from site_tools.in_browser import solve_page
from site_tools.in_browser.field_names import as_text, in_page_words

FOLDER = Path(__file__).parents[1] / "samples/cases"
CASES = json.loads((FOLDER / "cases.json").read_text("utf-8"))
NOT_FOR_A_PAGE = re.compile(r"--\w|\w=|in Python|filo2x template|\bmax_[a-z]+\b(?!')|HEADING")
STOPS = "id,x,y,demand\nD,0,0,0\nA,3,4,2\nB,3,9,2"


def messages_of(filled):
    reading = solve_page.read(None, filled)
    lines = [pieces for _, pieces in reading["account"]]
    return list(filter(None, [reading["refusal"], *reading["warnings"], *lines]))


def texts_with_flags(path):
    """Each text of the source that has a flag, with a heading for whatever is put into it."""
    source = path.read_text("utf-8")
    nodes = list(ast.walk(ast.parse(source))) if "--" in source else []
    inner = [n.value for n in nodes if isinstance(n, ast.Expr)]  # docstrings
    inner += [part for n in nodes if isinstance(n, ast.JoinedStr) for part in n.values]
    for node in (n for n in nodes if isinstance(n, ast.Constant | ast.JoinedStr)):
        parts = node.values if isinstance(node, ast.JoinedStr) else [node]
        text = "".join(str(p.value) if isinstance(p, ast.Constant) else "\0" for p in parts)
        if re.search(r"--[a-z]", text) and node not in inner:
            text = text.replace("\0=", "id=").replace("--columns \0", "--columns id=a")
            yield text.replace("\0", "'a'")


def test_no_text_of_the_readers_or_the_model_keeps_a_flag():
    paths = [p for part in ("formats", "model") for p in ROOT.glob(f"filo2x/{part}/**/*.py")]
    paths += [ROOT / "filo2x/system/text.py", ROOT / "filo2x/system/memory.py"]
    paths.remove(ROOT / "filo2x/formats/tables/template.py")  # it has no messages
    texts = [text for path in paths for text in texts_with_flags(path)]
    assert len(texts) > 70
    worded = (as_text(in_page_words(text)) for text in texts)
    assert [text for text in worded if re.search("--|in Python", text)] == []


@pytest.mark.slow
@pytest.mark.parametrize("arguments", CASES, ids=lambda arguments: arguments.split()[0])
def test_a_real_files_messages_name_only_fields_and_their_advice_names_real_columns(arguments):
    filled = given_as_command(arguments, FOLDER)
    names = {field["name"] for field in solve_page.read(None, filled)["fields"]}
    for trial in (filled, filled | {"matrix": None, "columns": [], "options": {"strict": True}}):
        for pieces in messages_of(trial):
            assert not NOT_FOR_A_PAGE.search(as_text(pieces)), pieces
            for link in (piece for piece in pieces if isinstance(piece, dict)):
                assert link["field"] in {*names, "columns", "matrix"}
                if "columns" in link:
                    followed = messages_of(trial | {"columns": link["columns"]})
                    assert not any("the choice of" in as_text(each) for each in followed), link


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"capacity": ""}, "stops.csv: it states no capacity: give one under Capacity"),
        ({"capacity": "0"}, "the capacity must be above 0, not 0"),
        ({"capacity": "1,000"}, "Capacity must be a number such as 1200 or 7.5, not '1,000'"),
        ({"max_stops": "0"}, "Max stops must be at least 1, not 0"),
        ({"max_stops": "2.5"}, "Max stops must be a whole number, not '2.5'"),
        ({"max_length": "nan"}, "Max length must be a number such as 1200 or 7.5, not 'nan'"),
        ({"vehicles": "1"}, "Vehicles set to 1 is too few: at a capacity of 3, the demands need"),
        ({"speed": "2"}, "the speed changes no route, as there is no limit on length: set Max len"),
        ({"depot": "--speed"}, "stops.csv: Depot '--speed' is no id or name here"),
    ],
)
def test_a_bad_entry_is_told_by_its_field(options, said):
    assert as_text(messages_of(given(STOPS, **{"capacity": "3"} | options))[0]).startswith(said)


@pytest.mark.parametrize("heading", ["--max-stops", "it's --speed", 'a "b" $c', "Abc.", "<b>é, f"])
def test_the_users_own_words_stay_and_advice_on_them_works(heading):
    cell = '"' + heading.replace('"', '""') + '"'
    table = f"x,y,demand,{cell}\n0,0,0,\n3,4,1,AM\n"
    filled = given(table, "give --depot.csv", capacity="3")
    refusal = solve_page.read(None, filled)["refusal"]
    assert as_text(refusal).startswith(f"give --depot.csv, line 1: the column {heading!r} (")
    (advice,) = (piece["columns"] for piece in refusal if isinstance(piece, dict))
    assert solve_page.read(None, filled | {"columns": advice})["refusal"] is None
