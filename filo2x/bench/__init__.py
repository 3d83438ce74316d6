"""Campaigns of runs, and their reports.

``filo2x bench`` runs them, and ``compare`` runs one that tests your rules. The other names read a
campaign back.
"""

from filo2x.bench.comparison import Comparison
from filo2x.bench.ideas import compare
from filo2x.bench.report import write_report
from filo2x.bench.rows import Case, Row, Setting, read_rows

__all__ = ["Case", "Comparison", "Row", "Setting", "compare", "read_rows", "write_report"]
