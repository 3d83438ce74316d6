"""What runs when a reader runs a lesson's cell. The browser tests show it in a page."""

import pytest

from filo2x.course import town
from filo2x.running.without_threads import stop_button
from site_tools.in_browser.dependence import dependences
from site_tools.in_browser.lesson import Cell, Lesson


class Page:
    def __init__(self, *cells):
        self.cells = [Cell(each, each) if isinstance(each, str) else each for each in cells]
        self.lesson = Lesson()

    def edit(self, position, code):
        self.cells[position] = Cell(**vars(self.cells[position]) | {"code": code})

    def run(self, target):
        """Gives the cells that started."""
        self.events = []
        self.obstacle = self.lesson.run(self.events.append, self.cells, target)
        stop_button.clear()
        return self.told("starts")

    def told(self, kind):
        return [event[kind] for event in self.events if event.get(kind) is not None]


def test_cells_above_run_once_and_again_when_what_they_use_has_changed():
    page = Page("a = 1", "b = 5", "c = a + 1", "print(b)", "c")
    assert (page.run(4), page.told("text")) == ([0, 1, 2, 3, 4], ["2"])
    assert page.run(4) == [4]
    page.edit(0, "a = 2")
    assert (page.run(4), page.told("text")) == ([0, 2, 4], ["3"])


def test_a_cell_sees_the_names_as_the_cells_above_left_them():
    page = Page("a = 1", "a", "a = 2\nb = 1", "b")
    page.run(3)
    assert (page.run(1), page.told("text")) == ([1], ["1"])
    page.edit(2, "a = 2")
    page.run(3)
    assert page.told("problem") == ["Line 1: b\nNameError: name 'b' is not defined"]


def test_a_value_that_is_made_again_is_altered_again():
    page = Page("a = []", "a.append(1)", "a")
    page.run(2)
    page.run(0)
    assert (page.run(2), page.told("text")) == ([1, 2], ["[1]"])


def test_a_change_to_the_town_ends_with_its_line():
    page = Page("from filo2x.course import town", "town.capacity = 15", "town.problem().capacity")
    page.run(2)
    assert page.told("text") == ["15"]
    page.edit(1, "pass")
    page.run(2)
    assert (page.told("text"), town.capacity) == (["10"], 10)


@pytest.mark.parametrize("kind", [{"is_slow": True}, {"exercise": "1.1"}])
def test_a_slow_cell_or_an_exercise_runs_only_if_it_is_needed(kind):
    page = Page("a = 1", Cell("b = a", "b = a", **kind), "c = b", "a", "c")
    assert page.run(3) == [0, 3]
    assert page.run(4) == [1, 2, 4]


@pytest.mark.parametrize("broken", ["b = 1 / 0", "b = (", "b = 1; raise SystemExit"])
def test_a_failing_cell_is_in_the_way_only_of_those_that_need_it(broken):
    page = Page("a = 1", "b = 2", "a", "b")
    page.run(3)
    page.edit(1, broken)
    assert (page.run(2), page.obstacle, page.told("text")) == ([1, 2], None, ["1"])
    assert (page.run(3), page.obstacle, page.told("text")) == ([1], 1, [])


def test_nothing_runs_for_a_cell_that_needs_one_that_cannot():
    page = Page("a = 1", Cell("b = 2", "b = 2", why_not="It needs threads."), "b")
    assert (page.run(2), page.obstacle) == ([], 1)


SWALLOWS_STOP = "from filo2x.running.without_threads import stop_button as s; s.set()"


@pytest.mark.parametrize("stopped", ["raise KeyboardInterrupt", SWALLOWS_STOP])
def test_stop_in_a_cell_above_ends_the_order_and_that_cell_has_still_to_run(stopped):
    page = Page(stopped, "1")
    assert (page.run(1), page.obstacle, page.told("isStopped")) == ([0], 0, [True])
    assert page.run(1) == [0]


def test_an_error_names_the_lines_of_other_cells():
    page = Page("def f():\n    return 1 / 0", "\nf()")
    page.run(1)
    assert page.told("problem")[0].startswith("Line 2: f()\nCell 1, line 2: return 1 / 0\nZero")


@pytest.mark.parametrize(
    ("above", "edited", "matters"),
    [
        ("from m import f\na = 1\nf(a, 'title')", "from m import f\na = 1\nf(a, 'other')", False),
        ("from m import a\nb = 1", "from m import a, c\nb = 2", False),
        ("a = 1", "a = 1  # one", False),
        ("a = 1", "a = 2", True),
        ("a = 1", "", True),
        ("a = []\nf(a, 1)\na", "a = []\nf(a, 2)\na", True),
        ("from m import a", "from m import a\na.capacity = 15", True),
    ],
)
def test_an_output_depends_on_the_code_above_that_it_uses(above, edited, matters):
    before, after = (dependences((code, "z = a", "z"))[2].basis for code in (above, edited))
    assert (before != after) == matters


def test_a_function_depends_on_what_is_set_after_its_definition():
    assert dependences(("def f():\n    return k", "k = 1", "j = 1", "f()"))[3].needs == {0, 1}
