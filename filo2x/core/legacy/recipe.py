"""The search ``shakes``, of filo2x 0.1. Its steps never change, so its recordings pass audits."""

from dataclasses import replace

from filo2x.core.algorithm import COMMON_ENTRIES, PAPER
from filo2x.core.extended.neighbors import fill_sparse_rows, sparse_lists
from filo2x.core.extended.savings import construct_in_two_rounds, list_starts
from filo2x.core.legacy.solver import Shaker, generate, process, propose
from filo2x.core.recipe import Kind
from filo2x.core.stages import Stages

SHAKES = replace(
    PAPER,
    lists=sparse_lists,
    construct=construct_in_two_rounds,
    kind=Kind(Stages(Shaker, Shaker, propose, generate, process)),
    entries=(*COMMON_ENTRIES, fill_sparse_rows, list_starts),
)
