"""Solutions, in each form that filo2x writes and reads."""

from typing import TYPE_CHECKING

from filo2x_reference.support import aliases

if not TYPE_CHECKING:
    __getattr__ = aliases.attributes(__name__)
