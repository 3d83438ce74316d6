"""The course's maps, charts and tables."""

import itertools
import subprocess
import sys

import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import filo2x
from drawings import drawings, texts
from filo2x.course import chart, draw, panels, spans, table, timeline, town
from filo2x.course.figures import schema_picture, solver_picture
from filo2x.course.on_axes import paint_picture
from filo2x.course.sheets import collected
from filo2x.plots import plot_omega

NASTY = '</text>"><img src=x> $a$ & \x00\ud800'


@pytest.fixture
def ax():
    return Figure().add_subplot()


@pytest.fixture
def figures():
    """The numbers of pyplot's open figures."""
    pyplot.switch_backend("agg")
    pyplot.close("all")
    yield pyplot.get_fignums
    pyplot.close("all")


def shown(function, *arguments, **options):
    with collected() as sheets:
        function(*arguments, **options)
    (drawing,) = drawings(*sheets)
    return drawing


def test_a_map_gives_the_cost_and_names_an_overloaded_route():
    words = texts(shown(draw, town, [[12, 1, 2, 3], [6]], "Mine"))
    assert words[-3:] == [f"Mine: cost {41 + 27 + 36 + 32 + 41 + 2 * 30}", "11/10 OVER", "1/10"]


def test_decimal_loads_that_just_fit_are_not_called_over():
    light = town.replace(demands=[0, 0.1, 0.2, *[0.1] * 10], capacity=0.3)
    assert texts(shown(draw, light, [[1, 2]]))[-1] == "0.3/0.3"


def test_values_colour_the_customers_and_the_key_gives_their_ranges():
    drawing = shown(draw, town, values=[99, *range(1, 12), 60])
    fills = [disc.get("fill") for disc in drawing.findall("{*}g")]
    assert len(set(fills[:11])) == 1
    assert fills[11] != fills[0]
    assert texts(drawing)[-2:] == ["1 to 11", "60"]
    assert texts(shown(draw, town, values=[0, *[1] * 10, 2, 60]))[-3:] == ["1", "2", "60"]


def test_words_stay_words():
    day = filo2x.generate(3, windows=True)
    with collected() as sheets:
        draw(town, title=NASTY)
        chart([1], {NASTY: [1], "b": [2]}, NASTY, NASTY, title=NASTY)
        spans({NASTY: [(0, 1, 2)]}, NASTY, NASTY)
        timeline(day, [[1, 2, 3]], NASTY)
    assert [sheet.count("<img") for sheet in sheets] == [1] * 4
    for drawing in drawings("".join(sheets)):
        assert '</text>"><img src=x> $a$ &' in texts(drawing)


def test_a_sheet_shows_its_panels_in_order_as_they_were_when_drawn(figures):
    routes = [[6]]
    with collected() as sheets:
        left, right = panels(2)
        draw(town, routes, "right", ax=right)
        routes[0].append(7)
        draw(town, title="left", ax=left)
    assert [each.get("aria-label") for each in drawings(*sheets)] == ["left", "right: cost 60"]
    assert not hasattr(left, "_repr_html_")
    assert figures() == []


def test_a_panel_that_is_used_as_axes_takes_its_whole_sheet_to_matplotlib(figures):
    with collected() as sheets:
        left, middle, right = panels(3)
        draw(town, [[6]], "$x$", ax=left)
        plot_omega(town, [1] * 13, ax=right)
        chart([1, 2], {"a": [3, 4]}, "across", "up", ax=middle)
    assert (sheets, len(figures())) == ([], 1)
    assert (left.get_title(), middle.get_xlabel()) == ("$x$: cost 60", "across")
    left.figure.draw_without_rendering()
    bar = left.figure.axes[-1].get_position()
    assert right.get_position().x1 < bar.x0


def test_a_script_gets_a_figure_that_pyplot_can_save(figures):
    draw(town, [[12, 1, 2, 3], [6]])
    legend = pyplot.gca().get_legend()
    assert [text.get_text() for text in legend.get_texts()] == ["11/10 OVER", "1/10"]


def test_a_map_on_axes_is_in_the_instances_coordinates(ax):
    draw(town, ax=ax)
    places = {text.get_text(): text.get_position() for text in reversed(ax.texts)}
    for vertex in (0, 2, 8):
        assert places[str(vertex)] == pytest.approx(town.coordinates[vertex], abs=0.3)


def test_pictures_need_nothing_that_a_browser_lacks():
    script = """
import sys
sys.modules.update(psutil=None, matplotlib=None, numba=None, scipy=None, PIL=None)
from filo2x import generate, course, widgets
from filo2x.course.sheets import collected
with collected() as sheets:
    course.draw(generate(5000))
    course.chart([1, 2], {"a": [3, 4]}, "x", "y")
print(len(sheets), widgets.move_explorer(course.town)._picture().count("<img"))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.split() == ["2", "2"], done.stderr


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: draw(town, [1, 2]), "a list of lists"),
        (lambda: draw(town, [[13]]), "1 to 12, not 13"),
        (lambda: draw(town, mark=[-1]), "1 to 12, not -1"),
        (lambda: draw(town, values=[1, 2]), "one for each customer"),
        (lambda: timeline(town, [[1]]), "time windows"),
        (lambda: chart([1, 2], {"a": [1]}, "x", "y"), "'a' has 1 values for 2 places"),
        (lambda: chart([1], {"a": [1]}, "x", "y", kind="pie"), "kind must be"),
    ],
)
def test_a_mistake_is_named(call, cause):
    with pytest.raises(filo2x.InputError, match=cause):
        call()


def test_a_charts_lines_differ_in_more_than_colour(ax):
    chart([1, 10], {"a": [1, 2], "b": iter([3, 4])}, "across", "up", log="x", ax=ax)
    assert [list(line.get_ydata()) for line in ax.lines] == [[1, 2], [3, 4]]
    assert ax.lines[0].get_linestyle() != ax.lines[1].get_linestyle()
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "linear")


def test_a_table_aligns_words_left_and_numbers_right(capsys):
    table(["who", "n", "share"], [("a", 1200, 0.5), ("long", -3, 12.345)])
    assert capsys.readouterr().out.splitlines() == [
        "who        n   share",
        "----   -----   -----",
        "a      1,200    0.50",
        "long      -3   12.35",
    ]


@pytest.mark.parametrize("picture", [schema_picture(), solver_picture()], ids=["schema", "solver"])
def test_no_label_of_the_schema_overlaps_another_or_leaves_the_sheet(picture):
    ax = Figure(figsize=(picture.width / 92, picture.height / 92)).add_axes((0, 0, 1, 1))
    paint_picture(ax, picture)
    ax.figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in ax.texts]
    assert len(boxes) > 12
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
    assert all(ax.figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
