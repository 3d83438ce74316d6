"""For the course's notebooks alone: their small town, their pictures and their exercises.

None of it needs matplotlib, so it also runs in a browser.
"""

from filo2x.course.charts import chart, spans
from filo2x.course.drawing import draw, timeline
from filo2x.course.exercises import check
from filo2x.course.sheets import panels
from filo2x.course.tables import table
from filo2x.course.town import town

__all__ = ["chart", "check", "draw", "panels", "spans", "table", "timeline", "town"]
