"""A mangled file gives a result or our own error, and never another exception."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fuzzing import targets

PIECES = [
    *(bytes([byte]) for byte in b"0123456789-+.,;:e \t\n\"'#x[]{}\0\xff"),
    *(b"nan", b"inf", b"1e999", b"1e-320", b"1e308", b"9" * 25, b"null", "²−".encode(), b"EOF"),
]
EDITS = st.lists(
    st.tuples(st.integers(0, 2000), st.integers(0, 6), st.sampled_from([b"", *PIECES])),
    min_size=1,
    max_size=3,
)


@pytest.mark.parametrize(
    "target", [targets.instance, targets.matrix, targets.solution, targets.recording]
)
def test_a_mangled_file_raises_only_our_own_error(target, tmp_path):
    seeds = targets.seeds(target, tmp_path)
    assert all(target(seed, tmp_path / "whole") for seed in seeds)
    accepted = []

    @settings(max_examples=150)
    @given(st.sampled_from(seeds), EDITS)
    def mangle(content, edits):
        for at, cut, piece in edits:
            at %= len(content)
            content = content[:at] + piece + content[at + cut :]
        if content not in seeds:
            accepted.append(target(content, tmp_path / "mangled"))

    mangle()
    # The edits must reach both the refusals, and the checks on what is accepted.
    assert 3 <= sum(accepted) <= len(accepted) - 3
