"""Stop waits for an import to end. Half of numpy, once imported, cannot be imported again."""

import signal
import sys
import traceback
from types import FrameType


def install() -> None:
    """As the default too: ``solve`` keeps its best at a Stop only if it finds the default there."""
    signal.default_int_handler = _on_stop  # type: ignore[assignment]
    signal.signal(signal.SIGINT, _on_stop)


def _on_stop(number: int, frame: FrameType | None) -> None:
    stack = [each for each, _ in traceback.walk_stack(frame)]
    imports = [each for each in stack if each.f_code.co_name == "_find_and_load"]
    if not imports:
        raise KeyboardInterrupt

    def stop_after_import(returning: FrameType, event: str, value: object) -> None:
        if event == "return" and returning is imports[-1]:
            raise KeyboardInterrupt  # which also ends the profiling

    sys.setprofile(stop_after_import)
