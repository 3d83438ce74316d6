"""A whole class: rosters, the exports of learning platforms, and the marks that go back."""

from typing import TYPE_CHECKING

from filo2x_reference.support import aliases

if not TYPE_CHECKING:
    __getattr__ = aliases.attributes(__name__)
