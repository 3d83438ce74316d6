"""Our drawings of the parallel schema, after Figures 1 and 2 of the paper."""

from typing import Literal

from filo2x.course.sheets import Drawing, put
from filo2x.display.drawer.shapes import (
    BLACK,
    FAINT,
    GRID,
    INK,
    PAPER,
    SHADE,
    SOFT,
    Areas,
    Lines,
    Picture,
    Point,
    Shape,
    Text,
    arrowhead,
    box,
    markers,
)

_MAKERS = (("#9CD1F2", "square"), ("#F5CF7A", "circle"), ("#8AD8C2", "diamond"))
"""A solver's colour and shape, which its changes have too."""
_UNIT = 6.8
"""In pixels."""


class _Diagram:
    """It is 100 units wide, and y goes up."""

    def __init__(self, height: float) -> None:
        self._height, self._shapes = height, list[Shape]()

    def picture(self, description: str) -> Picture:
        width, height = round(103 * _UNIT), round((self._height + 2) * _UNIT)
        return Picture(width, height, self._shapes, description)

    def _pixel(self, point: Point) -> Point:
        return round((point[0] + 2) * _UNIT), round((self._height + 1 - point[1]) * _UNIT)

    def write(
        self,
        at: Point,
        text: str,
        color: str = SOFT,
        anchor: Literal["start", "middle"] = "middle",
        is_bold: bool = False,
    ) -> None:
        (x, y), lines = self._pixel(at), text.splitlines()
        for number, words in enumerate(lines):
            down = 16 * (number - (len(lines) - 1) / 2)
            self._shapes.append(Text((x, y + down), words, color, 13, anchor, is_bold))

    def heading(self, at: Point, text: str) -> None:
        self.write(at, text, INK, "start", is_bold=True)

    def box(
        self, at: Point, width: float, height: float, text: str = "", fill: str = PAPER
    ) -> None:
        outline = box(self._pixel(at), width * _UNIT, height * _UNIT)
        self._shapes.append(Areas([outline], fill, FAINT))
        self.write(at, text, INK)

    def line(self, *points: Point, dashed: bool = False) -> None:
        self._shapes.append(
            Lines([[*map(self._pixel, points)]], INK, 1.4, (5, 3) if dashed else ())
        )

    def arrow(self, *points: Point, dashed: bool = False) -> None:
        self.line(*points, dashed=dashed)
        head = arrowhead(self._pixel(points[-2]), self._pixel(points[-1]), length=9)
        self._shapes.append(Areas([head], INK))

    def queue(self, left: Point, changes: str, made_by: dict[str, int]) -> None:
        """Three places, of which the front is on the right."""
        x, y = left
        self.box((x + 7.5, y), 15, 5.8)
        for place, name in enumerate(reversed(changes)):
            self.change((x + 12.3 - 4.8 * place, y), name, made_by[name], 1.9)

    def change(self, at: Point, name: str, maker: int, radius: float) -> None:
        fill, form = _MAKERS[maker]
        self._shapes.append(markers([self._pixel(at)], form, fill, radius * _UNIT, FAINT))
        self.write(at, name, BLACK)


def draw_schema() -> None:
    """The dispatcher, the queues and three solvers, at one moment of a run."""
    put(Drawing(lambda _: schema_picture()), None)


def draw_solver() -> None:
    """One solver's two stages, and what passes between it and the dispatcher."""
    put(Drawing(lambda _: solver_picture()), None)


def schema_picture() -> Picture:
    sheet = _Diagram(50)
    made_by = {"a": 2, "b": 1, "c": 0, "d": 1, "e": 2}
    sheet.box((31, 25), 14, 9, "dispatcher", GRID)
    sheet.queue((3, 25), "ed", made_by)
    sheet.write((10.5, 32), "changes, as\nthey arrive")
    sheet.arrow((18, 25), (24, 25))
    sheet.write((56.5, 47.5), "a queue for each solver")
    for solver, (y, waiting, done) in enumerate(
        [(41, "cba", "none"), (25, "c", "a, b"), (9, "cb", "a")]
    ):
        sheet.arrow((38, 25), (43, 25), (43, y), (49, y))
        sheet.queue((49, y), waiting, made_by)
        sheet.arrow((64, y), (70, y))
        sheet.box((81.5, y), 23, 11, fill=SHADE)
        sheet.change((73.5, y + 2.3), "", solver, 1.4)
        sheet.heading((76.5, y + 2.3), f"solver {solver}")
        sheet.write((81.5, y - 2.5), f"has processed {done}")
        sheet.line((93, y), (97, y))
    sheet.arrow((97, 41), (97, 1), (0.3, 1), (0.3, 25), (3, 25))
    sheet.write((21, 3.2), "every new change goes back here")
    return sheet.picture("Three solvers send changes to a dispatcher, which fills their queues")


def solver_picture() -> Picture:
    sheet = _Diagram(66)
    sheet.box((60, 46), 78, 38, fill=SHADE)
    sheet.box((60, 14), 78, 26, fill=GRID)
    sheet.heading((23, 62), "Synchronisation: S becomes S′")
    sheet.heading((43, 23), "Generation: S′ becomes S″, and S′ again")

    sheet.box((32, 47), 18, 9, "take the\nnext change")
    sheet.box((58, 47), 22, 9, "apply its actions:\na route too full?")
    sheet.box((86, 52), 22, 9, "undo them:\nit is discarded")
    sheet.box((86, 39), 22, 12, "judge it, by lines\n9 to 17: S*, γ, ω,\naccept or undo, cool")
    sheet.arrow((41, 47), (47, 47))
    sheet.arrow((69, 49.5), (75, 49.5))
    sheet.write((72, 51.5), "yes")
    sheet.arrow((64, 42.5), (64, 39), (75, 39))
    sheet.write((69.5, 37), "no")
    sheet.arrow((86, 56.5), (86, 58.5), (32, 58.5), (32, 51.5))
    sheet.arrow((86, 33), (86, 30.5), (39, 30.5), (39, 42.5))
    sheet.arrow((34, 42.5), (34, 19.5))
    sheet.write((30.5, 33), "no\nmore")

    sheet.box((40, 14), 22, 11, "ruin, recreate,\nlocal search:\nlines 6 to 8")
    sheet.box((65, 14), 18, 11, "write the\nactions down\nas a change")
    sheet.box((87, 14), 16, 11, "undo them,\nand send it")
    sheet.arrow((51, 14), (56, 14))
    sheet.arrow((74, 14), (79, 14))
    sheet.arrow((83, 8.5), (83, 6), (25.5, 6), (25.5, 42.5))

    sheet.box((10, 20), 16, 9, "dispatcher", GRID)
    sheet.arrow((91, 8.5), (91, 3), (10, 3), (10, 15.5), dashed=True)
    sheet.arrow((2, 20), (-0.5, 20), (-0.5, 47), (3, 47), dashed=True)
    sheet.queue((3, 47), "cba", {"a": 2, "b": 1, "c": 0})
    sheet.write((10.5, 52.5), "its queue")
    sheet.arrow((18, 47), (23, 47), dashed=True)
    sheet.write((1, 33), "to every\nsolver", anchor="start")
    return sheet.picture("A solver processes the changes in its queue, and then makes one")
