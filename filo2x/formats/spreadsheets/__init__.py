"""Cells, headings and numbers, as tables, matrices and solutions all need them."""
