"""Rules from files, modules and functions: their names, their digest, and their travel."""

import pickle
import subprocess
import sys

import pytest

import filo2x
from filo2x import InputError, PluginError, Rules, SolverWarning
from filo2x.gallery import worst_removal
from filo2x.rules.digests import code_digest
from filo2x.rules.files import GALLERY, gallery_names

FILE = """\
from helpers import weight

SIGN = -1


def order(view, customer):
    return SIGN * weight(view, customer)  # côté
"""
HELPERS = "def weight(view, i):\n    return view.demand(i)\n"


def saved(folder, text=FILE, helpers=HELPERS, encoding="utf-8"):
    folder.mkdir(exist_ok=True)
    (folder / "helpers.py").write_text(helpers)
    (folder / "idea.py").write_bytes(text.encode(encoding))
    return folder / "idea.py"


def test_a_file_a_module_and_a_function_give_one_digest():
    forms = [
        Rules.load("worst_removal"),
        Rules.load(GALLERY / "worst_removal.py"),
        Rules.load(worst_removal),
        Rules(ruin=worst_removal.ruin, name="worst_removal"),
    ]
    expected = {"name": "worst_removal", "ruin": "ruin", "order": None, "tolerance": None}
    assert [rules.as_dict() for rules in forms] == [expected | {"digest": forms[0].digest}] * 4


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_from_windows_has_the_same_digest(tmp_path, encoding):
    windows = saved(tmp_path / "b", FILE.replace("\n", "\r\n"), encoding=encoding)
    assert Rules.load(windows).digest == Rules.load(saved(tmp_path / "a")).digest


def test_both_digests_follow_the_rule_its_constants_and_its_helpers(tmp_path):
    variants = [
        {},
        {"text": FILE.replace("SIGN *", "SIGN +")},
        {"text": FILE.replace("-1", "1")},
        {"helpers": HELPERS.replace("demand", "load")},
    ]
    rules = [Rules.load(saved(tmp_path / str(n), **v)) for n, v in enumerate(variants)]
    assert len({each.digest for each in rules}) == 4
    assert len({code_digest(each.order) for each in rules}) == 4
    idle = Rules.load(saved(tmp_path / "idle", "UNUSED = 3\n" + FILE))
    assert (idle.digest, code_digest(idle.order)) == (rules[0].digest, code_digest(rules[0].order))


def test_a_digest_is_that_of_the_file_as_it_was_loaded(tmp_path):
    first = Rules.load(saved(tmp_path))
    digest = first.digest
    assert Rules.load(saved(tmp_path, FILE.replace("SIGN *", "SIGN +"))).digest != digest
    assert first.digest == digest


def test_a_factory_gives_rules_that_differ():
    def threshold(share):
        return Rules(tolerance=lambda cost, best, progress, usual: share * best)

    assert threshold(0.1).digest == threshold(0.1).digest != threshold(0.2).digest
    assert code_digest(threshold(0.1).tolerance) != code_digest(threshold(0.2).tolerance)


def test_rules_reach_a_process_that_lacks_their_files(tmp_path):
    rules = Rules.load(saved(tmp_path))
    script = (
        "import pickle, sys, types; rules = pickle.load(sys.stdin.buffer);"
        "print(rules.name, rules.digest, rules.order(types.SimpleNamespace(demand=abs), 7))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], input=pickle.dumps(rules), capture_output=True, check=True
    )
    assert done.stdout.decode().split() == ["idea", rules.digest, "-7"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x = 1\n", "idea.py: it has no function named ruin, order or tolerance"),
        ("def Ruin(view, seed, count): pass\n", "Ruin is never called: .* name it ruin"),
        ("x = 1\ndef ruin(view seed): pass\n", "idea.py, line 2: SyntaxError"),
        ("\n\nimport nowhere\n", "idea.py, line 3: running it raises ModuleNotFoundError"),
        ("raise SystemExit(0)\n", "idea.py, line 1: running it raises SystemExit"),
        ("order = 3\n", r"order must be a function of \(view, customer\), not 3"),
        ("\ndef order(view): pass\n", r"line 2: the rule order must be a function of \(view, cus"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(tmp_path, text, message):
    with pytest.raises((InputError, PluginError), match=message):
        Rules.load(saved(tmp_path, text))


@pytest.mark.parametrize("name", ["tolerence", "accept"])
def test_a_misnamed_rule_beside_a_good_one_gets_a_warning(tmp_path, name):
    with pytest.warns(SolverWarning, match=f"{name} is never called: .* name it tolerance"):
        Rules.load(saved(tmp_path, f"{FILE}def {name}(a, b, c, d): pass\n"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rules": "worst"}, "the gallery has only heavy_first, nearest_or_strings"),
        ({"rules": "worst-removal"}, "the gallery has only"),
        ({"rules": worst_removal.ruin}, r"as in rules=filo2x.Rules\(ruin=my_ruin\)"),
        ({"search": "shakes"}, "rules do not work in the shakes search: give --search paper"),
        ({"cache_size": 9}, "which would run because the extended search has no cache_size"),
        ({"plugins": filo2x.Plugins()}, "rules or plug-ins, but not both"),
    ],
)
def test_solve_refuses_rules_that_it_cannot_run(small, options, message):
    with pytest.raises(InputError, match=message):
        filo2x.solve(small, **{"rules": "heavy_first"} | options)


def test_an_output_never_overwrites_the_rules(small, tmp_path):
    with pytest.raises(InputError, match="would overwrite"):
        filo2x.solve(small, rules=saved(tmp_path), record=tmp_path / "idea.py")


def test_every_classic_of_the_gallery_is_short():
    classics = set(gallery_names()) - {"random_walk", "nearest_or_strings"}
    lines = [len((GALLERY / f"{name}.py").read_text().splitlines()) for name in classics]
    assert len(lines) >= 6
    assert max(lines) < 25


def test_a_rule_whose_file_is_half_edited_still_has_a_digest(tmp_path):
    path, names = tmp_path / "half.py", {}
    path.write_text("def order(view, customer:\n")
    exec(compile("def order(view, customer): return 1", str(path), "exec"), names)
    assert len(Rules(order=names["order"]).digest) == 64
