"""What the course's notebooks share: one small instance, pictures, tables and exercise checks."""

from filo2x.course.charts import chart, panels, table
from filo2x.course.drawing import draw
from filo2x.course.exercises import check
from filo2x.course.town import town

__all__ = ["chart", "check", "draw", "panels", "table", "town"]
