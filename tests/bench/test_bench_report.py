"""Stored rows, the table of published values, and reports on rows made up for hand calculation."""

import csv
import json
import re
from dataclasses import replace
from pathlib import Path

import pytest
from matplotlib.figure import Figure

from filo2x import InputError
from filo2x.bench import Case, Row, Setting, latex, read_rows, tables, write_report
from filo2x.bench.cautions import cautions
from filo2x.bench.markup import Table
from filo2x.bench.plots import PICTURES
from filo2x.bench.prediction import forecasts
from filo2x.bench.published import Published, read_published
from filo2x.bench.rows import append_row, mend_end
from filo2x.bench.significance import significance
from filo2x.bench.study import Study
from filo2x.cli import main

SAMPLE = Path(__file__).parents[1] / "samples" / "bench-format-1.jsonl"
FILO2 = Setting(program="filo2", iterations=900)
ONE = Setting(program="filo2x", backend="numba", search="extended", iterations=900)
TWO = replace(ONE, solvers=2)


def row(name, setting, cost=1000, wall=1.0, core=1.0, seed=0, published=None, **more):
    known = {"best_known": 1000, "published_gap": published}
    case = Case(name=name, set="T", sha256="", customers=9, least_routes=3, **known)
    values = {"seconds": {"coreopt": core}, "hardware": {"cores": 2}, "iterations": 900} | more
    return Row(instance=case, setting=setting, seed=seed, cost=cost, wall_seconds=wall, **values)


def lines(table):
    return [dict(zip(table.header, cells, strict=True)) for cells in table.body]


def test_rows_of_format_1_still_open():
    rows = read_rows(SAMPLE)
    stored = [json.loads(line) for line in SAMPLE.read_text().splitlines()]
    assert len(rows) == len(stored) == 5
    for found, values in zip(rows, stored, strict=True):
        assert vars(found.instance).items() >= values.pop("instance").items()
        assert vars(found.setting).items() >= values.pop("setting").items()
        assert values.pop("format") == 1
        assert vars(found).items() >= values.items()


def test_fields_from_a_later_release_are_skipped(tmp_path):
    (tmp_path / "r").write_text(SAMPLE.read_text().replace('"seed"', '"joules": 3, "seed"'))
    assert read_rows(tmp_path / "r") == read_rows(SAMPLE)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": 4}, "format 4, which needs a newer filo2x"),
        ({"cost": "low"}, "the field 'cost' cannot be"),
        ({"cost": None}, "needs a cost"),
        ({"seconds": {"total": float("nan")}}, "the field 'seconds' cannot be"),
        ({"setting": {}}, "the field 'program' is missing"),
    ],
)
def test_a_damaged_row_is_named_by_its_line(tmp_path, change, cause):
    first = SAMPLE.read_text().splitlines()[0]
    (tmp_path / "r").write_text(f"{first}\n{json.dumps(json.loads(first) | change)}\n")
    with pytest.raises(InputError, match=f"line 2: .*{cause}"):
        read_rows(tmp_path / "r")


@pytest.mark.parametrize("zeros", [b"", b"\0\0\0"])
def test_a_file_cut_anywhere_in_its_last_row_takes_new_rows(tmp_path, zeros):
    path, (a, b, c) = tmp_path / "r", (row(name, ONE) for name in "abc")
    append_row(path, a)
    start = path.stat().st_size
    append_row(path, b)
    whole = path.read_bytes()
    for cut in [*range(start, start + 14), len(whole) - 2, len(whole) - 1]:
        path.write_bytes(whole[:cut] + zeros)
        assert read_rows(path) == ([a, b] if cut == len(whole) - 1 else [a])
        mend_end(path)
        append_row(path, c)
        assert read_rows(path) == ([a, b, c] if cut == len(whole) - 1 else [a, c])


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("instance,set,best_known,filo2_gap_percent\nZoë,X,27591,0.35\n", "utf-8"),
        ("Results\r\n\r\nSet;Instance;Best known;FILO2 gap percent\r\nX;Zoë;27591;0,35%", "cp1252"),
        ("instance\tset\tbest_known\tfilo2_gap_percent\t\n Zoë.vrp \tX\t27591\t.35\t\n", "utf-16"),
    ],
)
def test_published_values_are_read_as_spreadsheets_save_them(tmp_path, text, encoding):
    (tmp_path / "p.csv").write_bytes(text.encode(encoding))
    assert read_published(tmp_path / "p.csv") == {"zoë": Published("X", 27591, 0.35)}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,cost\na,1", "no line names the columns instance and best_known"),
        ("instance,best_known\na,many", "line 2: best_known 'many' is not a plain number"),
        ("instance,best_known\na,27,591", "line 2: it has 3 cells, but the header has 2"),
        ("instance;best_known\na;27.591", "line 2: best_known '27.591' is ambiguous"),
        ("instance,best_known\na,0", "line 2: best_known must be above 0"),
        ("instance,best_known\na,1\n\nA,2", "line 4: 'A' is listed twice"),
    ],
)
def test_a_faulty_table_is_refused_with_its_line(tmp_path, text, cause):
    (tmp_path / "p.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_published(tmp_path / "p.csv")


def test_gaps_weigh_instances_equally_and_leave_out_failed_runs():
    rows = [
        row("a", ONE, 1010, published=0.5),
        row("a", ONE, 1030, seed=1, published=0.5),
        row("b", ONE, 1040, published=1.5),
        row("b", ONE, None, seed=1, published=1.5, error="crash"),
        row("a", FILO2, 1020, published=0.5),
    ]
    peer, ours = lines(tables.gaps(Study(rows)))
    assert (peer["Gap %"], peer["Published"]) == ("2.000", "0.500")
    assert (ours["Runs"], ours["Gap %"], ours["Published"]) == ("3", "3.000", "1.000")
    assert (ours["Above"], ours["Of FILO2's"]) == ("+2.000", "0.50")


def test_speed_against_filo2_is_a_geometric_mean_over_shared_runs_of_equal_work():
    rows = [
        row("a", FILO2, wall=2, core=1, peak_bytes=10**6),
        row("a", ONE, wall=1, core=1, peak_bytes=3 * 10**6),
        row("a", ONE, wall=99, seed=1),
        row("b", FILO2, wall=16, core=9),
        row("b", ONE, wall=2, core=1),
        row("b", replace(ONE, iterations=5)),
        row("b", replace(ONE, equal_time=True)),
    ]
    [line] = lines(tables.against_filo2(Study(rows)))
    assert [line[key] for key in ("Whole process ×", "Least ×", "Core opt. ×", "Memory ×")] == [
        "4.00",
        "2.00",
        "3.00",
        "3.00",
    ]


def test_speedup_by_phase_is_over_one_solver_of_the_same_setting():
    rows = [
        row("a", ONE, wall=12, seconds={"preprocess": 3, "coreopt": 8}),
        row("a", TWO, wall=10, seconds={"preprocess": 2, "coreopt": 5}),
        row("a", replace(TWO, label="other")),
    ]
    [line] = tables.speedups(Study(rows)).body
    assert line == ["T", "filo2x x=2", "1", "1.50", "1.60", "1.20", "20.00", "50.00"]


def test_discards_are_a_share_of_all_candidate_changes():
    rows = [row("a", replace(ONE, lag=4), discarded=100, sync_share=0.04)]
    [line] = tables.synchronization(Study(rows)).body
    assert line[-2:] == ["10.00", "10.00"]


def test_the_shares_of_imitated_solvers_are_predicted_and_not_one_threads():
    measures = {"discarded": 100, "sync_share": 0.04}
    rows = [row("a", TWO, **measures), row("a", replace(ONE, lag=5), **measures)]
    real, imitated = lines(tables.synchronization(Study(rows)))
    assert (real["Sync. %"], real["Predicted sync. %"]) == ("4.00", "")
    assert (imitated["Sync. %"], imitated["Predicted sync. %"]) == ("", "20.00")  # 24 / (96 + 24)


def drawn(name, rows):
    """Each labelled line's points."""
    [picture], ax, study = [p for p in PICTURES if p.name == name], Figure().gca(), Study(rows)
    picture.draw(ax, study, study.cases)
    found = zip(*ax.get_legend_handles_labels(), strict=True)
    return {label.split(", ")[-1]: line.get_xydata().ravel().tolist() for line, label in found}


def test_figures_give_imitated_solvers_a_predicted_time():
    """Four solvers take 2 + 8 / 4 s for one thread's 10 s, of which a sequential run needs 9."""
    seconds = {"coreopt": 10, "construction": 1}
    lagged = row("a", replace(ONE, lag=3), wall=12, seconds=seconds, discarded=100, sync_share=0.2)
    rows = [row("a", ONE, core=9), row("a", TWO, core=6), lagged]
    assert drawn("gap-against-time", rows)["predicted time"] == pytest.approx([6, 0])
    assert drawn("speedup-spread", [lagged]) == {"predicted": pytest.approx([4, 10 / 5])}
    assert drawn("speedup-against-routes", rows) == {
        "900 iterations: 2 solvers": pytest.approx([3, 9 / 6]),
        "predicted: 4 solvers": pytest.approx([3, 10 / 5]),
    }
    timed = replace(lagged, setting=replace(lagged.setting, time_limit=12))
    assert not drawn("gap-against-time", [timed])


def test_lags_without_a_sequential_run_get_a_caution():
    rows = [row("a", replace(ONE, lag=lag)) for lag in (3, 0)]
    assert "add 0 to --lags" in "".join(cautions(Study(rows[:1])))
    assert not list(cautions(Study(rows)))


def verdicts(instances, differences):
    rows = [row(f"i{n}", FILO2, 1100) for n in range(instances)]
    for solvers, sign in enumerate(differences, 1):
        setting = replace(ONE, solvers=solvers)
        rows += [row(f"i{n}", setting, 1100 + sign * (n + 1)) for n in range(instances)]
    return lines(significance(Study(rows)))


def test_eight_differences_of_one_sign_have_a_p_value_of_two_to_the_minus_eight():
    worse, better, same = verdicts(8, [1, -1, 0])
    assert [line["Verdict"] for line in (worse, better, same)] == ["worse", "better", "similar"]
    assert float(worse["p, worse"]) == float(better["p, better"]) == pytest.approx(2**-8, 1e-3)
    assert float(worse["Level"]) == pytest.approx(0.025 / 3, 1e-3)


def test_bonferronis_correction_withholds_a_verdict_that_one_comparison_would_get():
    # 2^-6 lies between 0.025 / 2 and 0.025.
    assert verdicts(6, [1])[0]["Verdict"] == "worse"
    assert verdicts(6, [1, 1])[0]["Verdict"] == "too few instances"


def test_the_prediction_takes_stage_times_from_real_threads_and_discards_from_lags():
    rows = [
        row("a", ONE, core=18, discarded=0, sync_share=0.5),
        # 1,000 changes in 10 s: s = 1 ms and g = 2 × 9 ms.
        row("a", TWO, core=10, discarded=100, sync_share=0.1),
        row("a", replace(ONE, solvers=8), core=99, discarded=0, sync_share=0.9),
        row("a", replace(ONE, lag=1), discarded=0, sync_share=0.5),
        row("a", replace(ONE, lag=11), discarded=300, sync_share=0.5),
        row("a", replace(ONE, lag=15), discarded=300, sync_share=0.5),
    ]
    two, twelve = forecasts(Study(rows))
    assert (two.predicted, two.measured) == pytest.approx((2 * 19 / 20, 1.8))
    assert (twelve.solvers, twelve.measured) == (12, None)
    assert twelve.predicted == pytest.approx(12 * 0.75 * 19 / 30)


@pytest.mark.slow
def test_a_full_report_has_every_picture_and_keeps_names_as_text(tmp_path):
    name = "=a|b*<i>$\\frac$\n図\x1b"
    rows = [
        row(name, replace(setting, label=name) if setting != FILO2 else setting, **measures)
        for setting, measures in [
            (FILO2, {}),
            (ONE, {}),
            (replace(ONE, rules={"name": f"_{name}", "digest": "0"}), {}),
            (TWO, {"discarded": 5, "sync_share": 0.1}),
            (replace(ONE, lag=3), {"discarded": 9, "sync_share": 0.1}),
        ]
    ]
    summary = write_report(
        [replace(r, instance=replace(r.instance, set=name)) for r in rows], tmp_path
    )
    text = (tmp_path / "report.md").read_text("utf-8")
    assert re.findall(r"\]\((.*png)\)", text) == [f"{picture.name}.png" for picture in PICTURES]
    document = (tmp_path / "report.tex").read_text("utf-8")
    for picture in PICTURES:
        assert rf"\includegraphics{{{picture.name}.pdf}}" in document
        for suffix, opening in ((".png", b"\x89PNG"), (".pdf", b"%PDF"), (".svg", b"<?xml")):
            assert (tmp_path / (picture.name + suffix)).read_bytes().startswith(opening)
    assert "“_=a|b*&lt;i&gt;$" in (tmp_path / "gap-against-time.svg").read_text("utf-8")
    for path in re.findall(r"\\input\{(tables/[a-z0-9-]+\.tex)\}", document):
        document += (tmp_path / path).read_text("utf-8")
    assert r"=a\textbar{}b{*}\textless{}i\textgreater{}\$\textbackslash{}frac\$" in document
    assert r"\frac" not in document
    assert document.count("ran the extended search, not the paper") == document.count(r"\label{")
    assert r"\DeclareUnicodeCharacter{56F3}" in document
    assert r"| =a\|b\*\<i\>\$\\frac\$\\n図\\x1b |" in text
    assert "<i>" not in text
    assert "\x1b" not in summary
    with (tmp_path / "runs.csv").open(encoding="utf-8-sig", newline="") as file:
        table = list(csv.DictReader(file))
    assert [line["instance"] for line in table] == ["'" + name] * 5
    assert [line["rules"] for line in table] == ["", "", f"_{name}", "", ""]


def test_latex_takes_no_name_for_a_command_a_ligature_or_an_option():
    assert latex.escape("a_b 5% & $x$ #1 {y}") == r"a\_b 5\% \& \$x\$ \#1 \{y\}"
    assert latex.escape("[a]---b") == "{[}a{]}-{}-{}-b"


def test_a_long_latex_table_goes_on_over_pages_and_like_titles_get_their_own_files():
    body = [[f"line {number}", "-1.5"] for number in range(41)]
    long, other = (Table(title, "*a* 5%", ["A", "B"], body, 1) for title in ("Set a_b", "Set A b"))
    files = latex.files([], [long, other], [])
    assert list(files) == ["tables/set-a-b.tex", "tables/set-a-b-2.tex", "report.tex"]
    text = files["tables/set-a-b.tex"]
    assert (text.count(r"\begin{table}"), text.count(r"& $-$1.5 \\")) == (2, 41)
    assert r"{Set a\_b. \emph{a} 5\%}\label{tab:set-a-b}" in text


@pytest.mark.parametrize(
    ("limits", "had"),
    [
        ({"iterations": 3000}, "3,000 iterations"),
        ({"iterations": 100_000, "time_limit": 5}, "a limit of 5 s"),
        ({"iterations": 100_000}, None),
    ],
)
def test_published_gaps_beside_runs_of_another_length_get_a_caution(limits, had):
    found = list(cautions(Study([row("a", replace(ONE, **limits), published=0.5)])))
    opening = "the published gaps are FILO2's after 100,000 iterations, and do not compare with"
    assert found == ([f"{opening} those of runs that had {had}"] if had else [])
    assert not list(cautions(Study([row("a", replace(ONE, **limits))])))


@pytest.mark.parametrize(
    ("group", "customers", "expected"),
    [  # from the paper's Tables 2 and 3, and its section 6.2
        ("mine", 500, ["X", "1.51", "1.73", "4", "20 at x=10"]),
        ("mine", 20_000, ["B", "1.87", "1.68", "5", "8 at x=10"]),
        ("I", 20_000, ["I", "1.91", "1.74", "9", "2 at x=15"]),
    ],
)
def test_the_papers_figures_stand_beside_ours(group, customers, expected):
    rows = [
        row("a", ONE, seconds={"preprocess": 3, "coreopt": 8}),
        row("a", TWO, seconds={"preprocess": 2, "coreopt": 5}, discarded=100, sync_share=0.03),
    ]
    case = replace(rows[0].instance, set=group, customers=customers)
    [line] = tables.beside_the_paper(Study([replace(r, instance=case) for r in rows])).body
    assert [line[2], *line[5::2]] == expected
    assert line[4::2] == ["1.50", "1.60", "3.0", "10.0"]


def test_a_report_is_made_again_from_the_rows_alone_under_newer_best_known_costs(
    tmp_path, capsys, monkeypatch
):
    monkeypatch.setattr("filo2x.bench.plots.PICTURES", ())
    results, table = tmp_path / "old.jsonl", tmp_path / "new.csv"
    append_row(results, row("a", ONE, 1000))
    append_row(results, row("a", ONE, None, seed=1, error="ended by signal 9"))
    table.write_text("instance,best_known\na,800\n")
    assert main(["bench", "--results", str(results), "--published", str(table)]) == 0
    summary = capsys.readouterr().out
    assert "25.000" in summary
    assert "1 of 2 runs failed" in summary
    assert "| ended by signal 9 |" in (tmp_path / "old-report" / "report.md").read_text("utf-8")


def test_a_report_of_failed_runs_alone_lists_them(tmp_path):
    assert "1 of 1 runs failed" in write_report([row("a", ONE, None, error="crash")], tmp_path)
    assert not list(tmp_path.glob("*.png"))
