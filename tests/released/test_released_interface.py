"""The module paths, names, signatures and options of each release are all still there."""

import importlib
import inspect
import json
import pkgutil
from pathlib import Path

import pytest

from filo2x.cli import build_parser
from released.surface import described, options

SAMPLES = Path(__file__).parents[1] / "samples"
RELEASES = {
    release: json.loads((SAMPLES / f"released-{release}.json").read_text("utf-8"))
    for release in ("0.1", "0.2")
}
UNDOCUMENTED = {"filo2x_reference.savings.second_round"}
"""No page or notebook of 0.1 named it. It is in ``extended.savings``."""
MADE_BY_A_FUNCTION = {"ParallelLab"}
"""Its constructor took private types, and its docstring sent users to ``parallel_lab``."""
NEW_DEFAULTS = {
    "Parameters": {
        ":search='paper'": ":search=None",
        **dict.fromkeys([":shakes=4", ":shakes=1"], ":shakes=None"),
        **dict.fromkeys([":far_neighbors=96", ":far_neighbors=0"], ":far_neighbors=None"),
    }
}
"""``Parameters()`` fills these in for the paper's search: see tests/reference/test_searches.py."""
_READ = RELEASES["0.2"]["modules"]["filo2x"]["read"].removeprefix("path ")
SPELT_OUT = {"filo2x.check": {"**options": _READ}}
"""In 0.2, ``check`` passed its keywords on to ``read``, so it took just those."""
CALLS_OF_NOTEBOOK_11 = [
    ("filo2x.backends.compiled:NumbaBackend", 0, ["tuning"]),
    ("filo2x_reference.extended.ledger:Ledger", 2, []),
    ("filo2x_reference.extended.ledger:Ledger.routes", 1, []),
    ("filo2x_reference.extended.penalties:Prices", 0, ["load", "length"]),
    ("filo2x_reference.extended.repair:Repair", 1, []),
    ("filo2x_reference.extended.repair:Repair.run", 2, ["ceiling"]),
    ("filo2x_reference.extended.scales:Scales", 3, []),
    ("filo2x_reference.extended.scales:edges_of", 2, []),
    ("filo2x_reference.extended.surroundings:Surroundings", 4, []),
    ("filo2x_reference.extended.swap_star:SwapStar", 5, []),
    ("filo2x_reference.extended.swap_star:SwapStar.apply", 2, []),
    ("filo2x_reference.extended.tuning:Tuning", 0, ["price", "star_partners", "margin"]),
]
"""Of these classes, 0.2 promised only what its notebook does: so many arguments by place, with
``self``, and these by keyword. The slow test runs it, and so checks the fields that it reads."""


def takes_the_calls_of(new, old):
    """Every parameter keeps its name, its place and its default, and any other is optional."""
    new, old = new.split(), old.split()

    def kept(word, other):
        return other in (word, word.lstrip(":")) or other.lstrip(":").startswith(
            f"{word.lstrip(':')}="
        )

    placed = [word for word in old if word[0] != ":" and word[:2] != "**"]
    return (
        all(
            at < len(new) and kept(word, new[at]) and new[at][0] != ":"
            for at, word in enumerate(placed)
        )
        and all(any(kept(word, other) for other in new) for word in old if word[:2] != "**")
        and all(
            "=" in other or other[0] == "*" or any(kept(word, other) for word in old)
            for other in new
        )
        and any(w[:2] == "**" for w in new) >= any(w[:2] == "**" for w in old)
    )


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        ("a b=1 :c=2 :d=3", True),
        ("a=0 b=1 c=2", True),
        ("b=1 a :c=2", False),
        ("a :b=1 :c=2", False),
        ("a b=5 :c=2", False),
        ("a b=1", False),
        ("a b=1 :c=2 :d", False),
    ],
)
def test_only_an_optional_addition_keeps_a_signature(new, expected):
    assert takes_the_calls_of(new, "a b=1 :c=2") == expected


@pytest.mark.parametrize("release", RELEASES)
def test_every_module_name_and_signature_is_kept(release):
    broken = []
    for path, names in RELEASES[release]["modules"].items():
        module, now = importlib.import_module(path), {}
        for name in {name.partition(".")[0] for name in names}:
            if hasattr(module, name):
                now |= described(module, name)
        for name, old in names.items():
            if name not in now:
                broken += [] if f"{path}.{name}" in UNDOCUMENTED else [f"{path}.{name} is gone"]
            elif name in MADE_BY_A_FUNCTION or ".test_" in name:  # pytest calls the shared tests
                continue
            elif old is not None:
                today = NEW_DEFAULTS.get(name, {}) | SPELT_OUT.get(f"{path}.{name}", {})
                old = " ".join(today.get(word, word) for word in old.split())
                if now[name] is None or not takes_the_calls_of(now[name], old):
                    broken.append(f"{path}.{name} took ({old}), and takes ({now[name]})")
    assert not broken, "\n".join(broken)


@pytest.mark.parametrize(("path", "placed", "keywords"), CALLS_OF_NOTEBOOK_11)
def test_the_calls_that_notebook_11_makes_are_kept(path, placed, keywords):
    inspect.signature(pkgutil.resolve_name(path)).bind(*range(placed), **dict.fromkeys(keywords))


@pytest.mark.parametrize("release", RELEASES)
def test_every_option_is_kept(release):
    now, released = options(build_parser()), RELEASES[release]["options"]
    wider = {None: ("?", "+", "*"), "+": ("*",), "?": ("*",)}
    for name, (count, choices, required) in released.items():
        new_count, new_choices, now_required = now[name]
        assert new_count in (count, *wider.get(count, ())), name
        assert new_choices is None or set(choices or [None]) <= set(new_choices), name
        assert required or not now_required, name
    commands = {name.rpartition(" ")[0] for name in released}
    added = [name for name in now.keys() - released.keys() if name.rpartition(" ")[0] in commands]
    assert [name for name in added if now[name][2]] == []
