"""ipywidgets keeps every widget until it is closed, and a stepper's has a thread."""

import pytest
from ipywidgets import Widget


@pytest.fixture(autouse=True)
def _closing_widgets():
    yield
    Widget.close_all()
