"""The search ``shakes``, of filo2x 0.1. Its steps never change, so its recordings pass audits."""

from dataclasses import replace

from ..construction.savings import savings
from ..extended.neighbors import sparse_lists
from ..extended.savings import pairs_in_two_rounds
from ..model.problem import Routes
from ..model.search import Search
from ..recipe import RECIPE as PAPER
from .shakes import choose_shake


def savings_in_two_rounds(search: Search) -> Routes:
    return savings(search, pairs_in_two_rounds)


RECIPE = replace(
    PAPER, lists=sparse_lists, construct=savings_in_two_rounds, choose_shake=choose_shake
)
