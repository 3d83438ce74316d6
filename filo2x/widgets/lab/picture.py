"""The parallel lab's present state as a still, for viewers that have no kernel."""

from collections.abc import Sequence

from filo2x.display.drawer.svg import columns, image
from filo2x.display.markup import Html, listed
from filo2x.widgets.assets import Data
from filo2x.widgets.lab.frames import LabState
from filo2x.widgets.pictures import line, map_of, still

_MOST_SOLVERS, _WIDTH = 4, 290


def lab_picture(data: Data, moment: LabState) -> Html:
    shown = list(zip(moment.views, moment.queues, strict=True))[:_MOST_SOLVERS]
    cards = []
    for number, (view, queue) in enumerate(shown):
        before, routes = view.trial or (None, view.routes)
        alarms = {breach.customer: breach.label for breach in view.breaches.values()}
        drawn = map_of(data, routes, before=before, alarms=alarms, width=_WIDTH)
        picture = image(drawn.picture(f"Solver {number}: cost {view.cost}"))
        cards.append(picture + line(view.caption) + line(f"Queue: {_tickets(queue)}"))
    state = "all solvers agree" if moment.agree else "the solvers differ"
    some = f", the first {len(shown)} shown" if len(shown) < len(moment.views) else ""
    inbox = line(f"Dispatcher's queue: {_tickets([*moment.inbox, *moment.early])}")
    return still(f"Parallel lab: {state}{some}", line(moment.text), inbox, columns(cards, _WIDTH))


def _tickets(queue: Sequence[int]) -> str:
    return listed([f"#{ticket}" for ticket in queue], 4) or "empty"
