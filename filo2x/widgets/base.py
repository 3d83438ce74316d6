"""What the four widgets share: requests from the browser, and a picture for when there is none."""

import threading
from collections.abc import Callable
from typing import Any

from anywidget import AnyWidget

from filo2x.widgets.assets import Data, stylesheet


class Widget(AnyWidget):
    _css = stylesheet()
    _label = ""

    def __init__(self, **state: Any) -> None:
        self._turn = threading.RLock()
        """JupyterLab can deliver a request on another thread while a cell is running."""
        super().__init__(**state)
        self.on_msg(self._on_request)

    def _requests(self) -> dict[str, Callable[..., object]]:
        """All that the browser may ask for."""
        raise NotImplementedError

    def _picture(self) -> str:
        """The present state as HTML that needs no script."""
        raise NotImplementedError

    def _on_request(self, widget: object, request: Data, buffers: object) -> None:
        """Every request gets an answer. An error raised here would be seen by nobody."""
        problem = None
        try:
            with self._turn:
                self._requests()[request["name"]](*request["arguments"])
        except Exception as error:
            problem = str(error) or type(error).__name__
        self.send({"answers": request["id"], "problem": problem})

    def __repr__(self) -> str:
        return f"<{self._label}: run this cell to use it>"

    def _repr_mimebundle_(self, **options: Any) -> tuple[Data, Data]:
        data, metadata = super()._repr_mimebundle_(**options) or ({"text/plain": repr(self)}, {})
        with self._turn:
            return data | {"text/html": str(self._picture())}, metadata

    if hasattr(AnyWidget, "_ipython_display_"):
        # ipywidgets 7, which Colab has, displays by this method, and would leave out the picture.
        def _ipython_display_(self, **options: Any) -> None:
            from IPython.display import display

            data, metadata = self._repr_mimebundle_()
            display(data, metadata=metadata, raw=True)
