"""The drawer puts things where they belong, in files of a bounded size."""

import io
import math
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from drawings import texts
from filo2x.display.drawer.bitmap import png
from filo2x.display.drawer.charts import series_chart
from filo2x.display.drawer.maps import RouteMap
from filo2x.display.drawer.route_colors import route_colors
from filo2x.display.drawer.shapes import COLORS, IN_THE_DARK, INK, PAPER, Dots, Lines, Picture, Text
from filo2x.display.drawer.svg import svg

# On a map 144 wide, with margins of 22, a unit is 100 pixels.
SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], float)
PIXELS = {(22, 122): 0, (122, 122): 1, (122, 22): 2, (22, 22): 3}


def walks(picture, wanted):
    """The vertices along each of the wanted lines of a map of the square."""
    shapes = [shape for shape in picture.shapes if isinstance(shape, Lines) and wanted(shape)]
    return [[PIXELS[x, y] for x, y in path] for shape in shapes for path in shape.paths]


def curves(xs, ys, **options):
    picture = series_chart(np.array(xs, float), {"": np.array(ys, float)}, "x", "y", **options)
    assert "nan" not in svg(picture)
    (line,) = [s for s in picture.shapes if isinstance(s, Lines) and s.color == COLORS[0]]
    return [path for path in line.paths if len(path)], picture


def test_an_edit_shows_new_edges_bold_and_lost_ones_dashed():
    picture = RouteMap(
        positions=SQUARE, routes=[[1, 3, 2]], before=[[1, 2, 3]], width=144
    ).picture()
    assert walks(picture, lambda lines: lines.width > 3) == [[1, 3], [2, 0]]
    assert walks(picture, lambda lines: lines.dashes) == [[0, 3], [1, 2]]


def test_an_open_route_does_not_return():
    picture = RouteMap(positions=SQUARE, routes=[[1, 2, 3]], is_open=True, width=144).picture()
    assert walks(picture, lambda lines: True) == [[1, 0], [1, 2, 3]]


def test_the_longer_half_of_a_split_route_keeps_its_colour():
    (whole,) = route_colors(SQUARE, [[1, 2, 3]])
    short, long = route_colors(SQUARE, [[1], [2, 3]], before=[[1, 2, 3]])
    assert long == whole != short


def test_a_path_is_written_as_steps_from_its_first_point():
    picture = Picture(9, 9, [Lines([[(1, 2), (4, 0.5), (4, 0.5), (3, 8)]], INK)], "")
    assert ElementTree.fromstring(svg(picture)).find("{*}path").get("d") == "M1 2l3-1.5-1 7.5"


def test_a_dark_page_swaps_ink_and_paper():
    style = ElementTree.fromstring(svg(Picture(9, 9, [Text((1, 1), "a")], ""))).find("{*}style")
    assert style.text.startswith("@media(prefers-color-scheme:dark)")
    assert all(
        f'[fill="{each}"]{{fill:{IN_THE_DARK[each]}}}' in style.text for each in (INK, PAPER)
    )


def test_a_bitmap_has_every_pixel_of_a_line():
    shapes = [Lines([[(0, 0), (3, 3), (0, 3)]], "#FF0000"), Dots([(4, 0)], "#0000FF", 1)]
    pixels = np.array(Image.open(io.BytesIO(png(shapes, 5, 4))).convert("RGBA"))
    letters = {(255, 0, 0, 255): "r", (0, 0, 255, 255): "b", (0, 0, 0, 0): "."}
    rows = ["".join(letters[tuple(pixel)] for pixel in row) for row in pixels.tolist()]
    assert rows == ["r...b", ".r...", "..r..", "rrrr."]


def test_a_large_solution_gives_a_small_file():
    grid = np.array([(x, y) for x in range(200) for y in range(200)], float)
    routes = [range(first, first + 199) for first in range(1, len(grid), 200)]
    assert len(svg(RouteMap(positions=grid, routes=routes).picture())) < 20_000


def test_a_logarithmic_axis_spaces_powers_evenly():
    (curve,), _ = curves([1, 10, 100], [1, 2, 4], log="xy")
    first, second = np.diff(curve, axis=0)
    assert first == pytest.approx(second)
    assert first[0] > 0 > first[1]


def test_a_value_lies_level_with_its_tick():
    (curve,), picture = curves([0, 1], [28_700, 29_000])
    ticks = {shape.words: shape.at for shape in picture.shapes if isinstance(shape, Text)}
    assert curve[:, 1] == pytest.approx([ticks["28,700"][1], ticks["29,000"][1]])


@pytest.mark.parametrize(("value", "log"), [(math.nan, ""), (math.inf, ""), (0, "y")])
def test_a_value_that_cannot_be_shown_leaves_a_gap(value, log):
    paths, _ = curves(range(5), [1, 2, value, 4, 5], log=log)
    assert list(map(len, paths)) == [2, 2]


@pytest.mark.parametrize("kind", ["lines", "steps", "dots", "bars"])
@pytest.mark.parametrize("ys", [[], [0], [7, 7], [-1e-9, 1e-9], [-3, -2], [1e15, 1e15 + 1]])
def test_any_values_make_a_chart(kind, ys):
    written = svg(series_chart(np.arange(len(ys)), {"": np.array(ys, float)}, "x", "y", kind=kind))
    assert "nan" not in written
    assert {"x", "y"} < set(texts(ElementTree.fromstring(written)))
