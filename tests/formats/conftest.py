import json

import pytest

import filo2x


@pytest.fixture
def read(tmp_path):
    """Reads text, bytes or a JSON document as a file."""

    def run(content, capacity=9, matrix=None, **options):
        for name, data in (("a", content), ("m", matrix)):
            data = json.dumps(data) if isinstance(data, dict | list) else data or ""
            (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
        matrix = matrix and tmp_path / "m"
        return filo2x.read(tmp_path / "a", capacity=capacity, matrix=matrix, **options)

    return run
