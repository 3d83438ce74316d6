"""What IPython itself shows for a widget, by whichever way this ipywidgets has."""

import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.display import display
from IPython.utils.capture import capture_output
from traitlets.config import Config

import filo2x
from filo2x.widgets import move_explorer
from open_widgets import _closing_widgets  # noqa: F401


@pytest.fixture
def _shell(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    config = Config({"HistoryManager": {"enabled": False}})
    shell = InteractiveShell.instance(config=config)
    yield
    shell.restore_sys_module_state()
    InteractiveShell.clear_instance()


@pytest.mark.usefixtures("_shell")
def test_a_displayed_widget_comes_with_its_picture():
    with capture_output() as shown:
        display(move_explorer(filo2x.generate(5)))
    (output,) = shown.outputs
    assert {"application/vnd.jupyter.widget-view+json", "text/html"} <= output.data.keys()
