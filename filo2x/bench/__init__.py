"""Campaigns of runs, and their reports. ``filo2x bench`` runs them; these names read them back."""

from filo2x.bench.report import write_report
from filo2x.bench.rows import Case, Row, Setting, read_rows

__all__ = ["Case", "Row", "Setting", "read_rows", "write_report"]
