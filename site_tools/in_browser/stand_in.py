"""All that the widgets use of anywidget. In the browser, this file has that package's name."""

import contextlib
from collections.abc import Callable
from typing import Any

import traitlets


class AnyWidget(traitlets.HasTraits):  # type: ignore[misc]
    @property
    def model_id(self) -> str:
        return str(id(self))

    def on_msg(self, handler: Callable[[Any, Any, Any], None]) -> None:
        self.handler = handler
        self.outbox: list[Any] = []

    def send(self, message: Any) -> None:
        self.outbox.append(message)

    def hold_sync(self) -> contextlib.AbstractContextManager[None]:
        """The page hears of the state only after a request anyway."""
        return contextlib.nullcontext()

    def close(self) -> None:
        """There is no connection to end."""
