"""The move explorer widget: any operator on any arc, and why the search would take it or not."""

from collections.abc import Callable
from typing import Any

import traitlets

from filo2x.errors import InputError
from filo2x.formats.reading import Source
from filo2x.model.instance import Instance
from filo2x.model.ranges import require_whole
from filo2x.widgets import assets
from filo2x.widgets.base import Widget
from filo2x.widgets.explorer.explanation import CHAIN, Explainer, Explanation
from filo2x.widgets.explorer.move_view import view
from filo2x.widgets.explorer.picture import move_picture
from filo2x.widgets.scene import GivenRoutes, Scene, map_data, titled
from filo2x_reference.construction.savings import savings
from filo2x_reference.local_search.operators import OPERATORS, RELOCATE, Operator
from filo2x_reference.model.problem import Routes
from filo2x_reference.model.search import Search


def move_explorer(
    instance: Instance | Source,
    routes: GivenRoutes = None,
    *,
    i: int | None = None,
    j: int | None = None,
    operator: str | Operator = RELOCATE.name,
    only: bool = False,
    most_customers: int = 200,
    **parameters: Any,
) -> "MoveExplorer":
    """Try the 22 operators and the ejection chain on the arcs of a solution.

    Args:
        instance: An ``Instance``, or a file or table to read.
        routes: The solution. By default, savings.
        i: The customer at the start of the arc. By default, the operator's best arc is shown.
        j: The customer at its end, or 0 for the depot.
        operator: A name in ``OPERATORS``, ``"ejection chain"``, or an ``Operator`` of your own.
        only: Offer this operator alone, for a beginner.
        most_customers: Of a larger instance, so many customers near the depot are shown.
        **parameters: Fields of ``Parameters``, such as ``chain_nodes``.
    """
    if (i is None) != (j is None):
        raise InputError("give both i and j, or neither")
    scene = Scene(instance, routes, most_customers)
    if scene.instance.customers == 0:
        raise InputError("the instance has no customer to move")
    explorer = MoveExplorer(scene, scene.search(parameters), only)
    if i is None or j is None:
        explorer.suggest(operator)
    else:
        explorer.select(i, j, operator)
    return explorer


class MoveExplorer(Widget):
    """Made by ``move_explorer``."""

    _esm = assets.widget_module("explorer-widget")
    _label = "Move explorer"
    _setting = traitlets.Dict().tag(sync=True)
    _view = traitlets.Dict().tag(sync=True)

    def __init__(self, scene: Scene, search: Search, only: bool = False) -> None:
        self._scene, self._search = scene, search
        self._choices: dict[str, Operator | None] = {each.name: each for each in OPERATORS}
        self._choices[CHAIN] = None
        self._explainer = Explainer(scene, search, scene.routes or savings(search))
        self._earlier: list[tuple[Routes, Explanation]] = []
        self._shown = Explanation(operator=RELOCATE.name, i=1, j=0)
        title = titled(self._label, scene.instance)
        setting = {"title": title, "notice": scene.notice, "map": map_data(scene.instance)}
        super().__init__(_setting=setting | {"only": only})

    @property
    def instance(self) -> Instance:
        """The instance shown, which is an excerpt if the one given was too large."""
        return self._scene.instance

    @property
    def routes(self) -> Routes:
        """The solution, with the moves applied so far."""
        return self._explainer.solution.routes()

    @property
    def cost(self) -> int | float:
        return self._scene.unscaled(self._explainer.solution.cost)

    @property
    def explanation(self) -> Explanation:
        """Of the move on view."""
        return self._shown

    def select(self, i: int, j: int, operator: str | Operator | None = None) -> Explanation:
        """Show an operator's move on the arc from customer i to vertex j."""
        i = require_whole("i", i, 1, self.instance.customers)
        j = require_whole("j", j, 0, self.instance.customers)
        with self._turn:
            chosen, explainer = self._operator(operator), self._explainer
            return self._show(explainer.move(chosen, i, j) if chosen else explainer.chain(i, j))

    def suggest(self, operator: str | Operator | None = None) -> Explanation:
        """Show an operator's best move among the active arcs, even if it does not improve."""
        with self._turn:
            return self.select(*self._explainer.best_arc(self._operator(operator)), operator)

    def apply(self) -> None:
        """Make the move on view. It need not improve, but it must fit."""
        with self._turn:
            shown, routes = self._shown, self.routes
            if not shown.fits:
                raise InputError(f"this move cannot be made. {shown.refusal}")
            self._earlier.append((routes, shown))
            self._go_to([route for route in routes if route not in shown.before] + shown.after)
            self.suggest()

    def undo(self) -> None:
        """Take back the latest move that was applied."""
        with self._turn:
            if not self._earlier:
                raise InputError("no move has been applied")
            routes, shown = self._earlier.pop()
            self._go_to(routes)
            self.select(shown.i, shown.j, shown.operator)

    def _go_to(self, routes: Routes) -> None:
        self._explainer = Explainer(self._scene, self._search, sorted(routes))

    def _operator(self, given: str | Operator | None) -> Operator | None:
        if isinstance(given, Operator):
            self._choices[given.name] = given
            return given
        name = self._shown.operator if given is None else given
        if not isinstance(name, str) or name not in self._choices:
            raise InputError(f"the operators are {'; '.join(self._choices)}; not {name!r}")
        return self._choices[name]

    def _show(self, shown: Explanation, node: int | None = None) -> Explanation:
        data = view(self._explainer, self._choices, shown, node)
        self._shown, self._view = shown, data | {"applied": len(self._earlier)}
        return shown

    def _show_node(self, node: int) -> None:
        self._show(self._explainer.chain(self._shown.i, self._shown.j, node), node)

    def _apply_seen(self, after: Routes) -> None:
        """While the request waited for the kernel, a cell may have selected another move."""
        if after != self._shown.after:
            raise InputError("Nothing was applied: the move changed after you pressed Apply.")
        self.apply()

    def _requests(self) -> dict[str, Callable[..., object]]:
        return {
            "select": self.select,
            "suggest": self.suggest,
            "apply": self._apply_seen,
            "undo": self.undo,
            "node": self._show_node,
        }

    def _picture(self) -> str:
        return move_picture(self._setting["map"], self._view)
