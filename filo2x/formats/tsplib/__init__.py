"""Instances in the format of TSPLIB and VRPLIB."""

from typing import TYPE_CHECKING

from filo2x_reference.support import aliases

if not TYPE_CHECKING:
    __getattr__ = aliases.attributes(__name__)
