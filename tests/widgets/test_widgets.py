"""What holds for all the widgets: pictures, any instance, exports, and the manual's examples."""

import json
import re
from pathlib import Path

import pytest

import filo2x
from drawings import drawings
from filo2x.widgets import live_run, move_explorer, parallel_lab, stepper
from open_widgets import _closing_widgets  # noqa: F401

NASTY = r"</script><b> $\broken{$"


def finished_run(instance):
    run = live_run(instance, backend="reference", solvers=1, iterations=1, routemin_iterations=0)
    run.wait()
    return run


def short_stepper(instance, **options):
    widget = stepper(instance, iterations=2, **options)
    widget.forward("move")
    return widget


def busy_lab(instance, **options):
    lab = parallel_lab(instance, **options)
    lab.run(5)
    return lab


DECIMALS = {"demands": [0, 0.1, 0.2], "capacity": 0.3}
WIDGETS = [short_stepper, move_explorer, busy_lab, finished_run]
FORMS = {
    "one-way matrix": lambda: filo2x.Instance(
        distances=[[0, 1.5, 2], [2.5, 0, 1], [2, 3, 0]], symmetrize=True, **DECIMALS
    ),
    "the Earth": lambda: filo2x.Instance(
        latitudes=[60, 60.1, 60], longitudes=[179.9, -179.9, 179.8], **DECIMALS
    ),
    "one customer": lambda: filo2x.generate(1).replace(name=NASTY),
    "one place": lambda: filo2x.Instance(coordinates=[(7, 7)] * 4, demands=[0] * 4, capacity=1),
}


@pytest.mark.parametrize("make", WIDGETS)
def test_the_output_holds_the_widget_and_a_small_picture(make):
    data, _ = make(filo2x.generate(12, route_length=4))._repr_mimebundle_()
    assert set(data) == {"application/vnd.jupyter.widget-view+json", "text/html", "text/plain"}
    assert "0x" not in data["text/plain"]
    assert len(data["text/html"]) < 30_000
    drawing = drawings(data["text/html"])[0]
    assert len(drawing.findall(".//{*}path")) > 1


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("make", WIDGETS)
def test_every_form_of_instance_opens(make, form):
    widget = make(FORMS[form]())
    json.dumps(widget.get_state(), allow_nan=False, default=len)
    assert drawings(widget._picture())
    assert "<img src=x" not in widget._picture()


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_instance_has_an_excerpt(form):
    assert move_explorer(FORMS[form](), most_customers=1).routes == [[1]]


def test_decimal_loads_are_shown_in_the_users_units():
    instance = FORMS["the Earth"]()
    assert move_explorer(instance, [[1], [2]], i=1, j=2).explanation.loads_after == (0.3,)
    tight = move_explorer(instance.replace(capacity=0.25), [[1], [2]], i=1, j=2)
    assert "carry 0.3, over the capacity of 0.25" in tight.explanation.refusal


@pytest.mark.parametrize("make", WIDGETS[:3])
def test_a_large_instance_gives_an_excerpt_near_the_depot_and_says_so(make):
    line = [(0, 0), *((x, 0) for x in range(5000, 0, -1))]
    whole = filo2x.Instance(coordinates=line, demands=[0] + [1] * 5000, capacity=2)
    routes = [[i, i + 1] for i in range(1, 5001, 2)]
    widget = make(whole, routes=routes, most_customers=5)
    assert widget.instance.positions()[:, 0].tolist() == [0, 5, 4, 3, 2, 1]
    assert "the 5 of 5,000 customers" in json.dumps(widget.get_state())


@pytest.mark.parametrize("make", [short_stepper, busy_lab])
def test_an_exported_page_holds_the_trace_and_names_no_other_file(make, tmp_path):
    widget = make(filo2x.generate(5).replace(name=NASTY))
    widget.save(tmp_path / "page.html")
    widget.save(tmp_path / "trace.json")
    page = (tmp_path / "page.html").read_text("utf-8")
    embedded = re.search(r'id="trace">(.*?)</script>', page)[1]
    assert json.loads(embedded) == json.loads((tmp_path / "trace.json").read_text("utf-8"))
    assert json.loads(embedded)["title"].endswith(NASTY)
    assert set(re.findall(r"https?://[^\s\"]*", page)) == {"http://www.w3.org/2000/svg"}
    assert not re.search(r"^(import|export) ", page, re.MULTILINE)
    assert str(Path(filo2x.__file__).parents[1]) not in page
    with pytest.raises(filo2x.InputError, match=r"must end in \.html"):
        widget.save(tmp_path / "page.txt")


def test_a_request_that_fails_is_answered_with_the_reason():
    lab, answers = parallel_lab(filo2x.generate(3)), []
    lab.send = answers.append
    lab._on_request(lab, {"id": "a", "name": "advance", "arguments": [-1]}, [])
    lab._on_request(lab, {"id": "b", "name": "advance", "arguments": [0]}, [])
    assert "queue is empty" in answers[0]["problem"]
    assert answers[1] == {"answers": "b", "problem": None}


def test_the_manuals_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    manual = (Path(__file__).parents[2] / "docs" / "widgets.md").read_text("utf-8")
    names = {}
    for example in re.findall(r"```python\n(.*?)```", manual, re.DOTALL):
        exec(example, names)
    assert filo2x.check(names["result"].instance, names["result"].routes) == []
