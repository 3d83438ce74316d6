"""The parallel lab's present state as a small PNG, for viewers that have no kernel."""

from filo2x.display.markup import listed
from filo2x.widgets.assets import Data
from filo2x.widgets.lab.frames import LabState
from filo2x.widgets.pictures import WIDTH, draw_map, sheet


def lab_picture(data: Data, moment: LabState) -> bytes:
    shown = list(zip(moment.views, moment.queues, strict=True))[:4]
    width = WIDTH / max(len(shown), 2)
    roomy = len(data["points"]) <= 21
    with sheet(330) as sketch:
        state = "all solvers agree" if moment.agree else "the solvers differ"
        some = f", the first {len(shown)} shown" if len(shown) < len(moment.views) else ""
        sketch.write(8, 8, f"Parallel lab: {state}{some}", weight="bold")
        inbox = listed([f"#{ticket}" for ticket in moment.inbox + moment.early], 4)
        sketch.write(WIDTH - 8, 8, f"Dispatcher's queue: {inbox or 'empty'}", ha="right")
        sketch.write(8, 26, moment.text, 125)
        for number, (view, queue) in enumerate(shown):
            left = width * number
            sketch.write(left + 8, 62, f"Solver {number}: cost {view.cost}", weight="bold")
            ax = sketch.axes(left, 76, width - 12, 200)
            draw_map(ax, data, view.routes, view.trial or ((), ()), labelled=roomy)
            for breach in view.breaches.values():
                at, plate = data["points"][breach.customer], {"fc": "#F7CDB0", "lw": 0, "pad": 1.5}
                ax.annotate(
                    breach.label,
                    at,
                    (0, -13),
                    textcoords="offset points",
                    ha="center",
                    fontsize=7.5,
                    bbox=plate,
                )
            tickets = listed([f"#{ticket}" for ticket in queue], 3)
            sketch.write(left + 8, 278, view.caption)
            sketch.write(left + 8, 293, f"Queue: {tickets or 'empty'}")
        return sketch.png()
