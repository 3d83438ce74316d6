"""Runs one command and prints its exit code, wall time and peak memory as JSON.

It is a script, and imports little, because on Linux a child's peak memory starts at its parent's.
It ends the command when its own standard input closes, so that no run outlives its campaign.
"""

import contextlib
import json
import os
import signal
import subprocess
import sys
import threading
import time


def _end_with_input(child: "subprocess.Popen[bytes]") -> None:
    os.read(0, 1)
    with contextlib.suppress(OSError):
        if sys.platform == "win32":
            child.kill()
        else:
            os.killpg(child.pid, signal.SIGKILL)


def main(output: str, errors: str, *command: str) -> dict[str, object]:
    with open(output, "wb") as out, open(errors, "wb") as err:  # noqa: PTH123
        started = time.perf_counter()
        try:
            child = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=out, stderr=err, start_new_session=True
            )
        except OSError as error:
            err.write(f"cannot start it: {error.strerror}".encode())
            return {"code": 126}
    threading.Thread(target=_end_with_input, args=(child,), daemon=True).start()
    if sys.platform == "win32":
        code, peak = child.wait(), None
    else:
        _, status, usage = os.wait4(child.pid, 0)
        code = child.returncode = os.waitstatus_to_exitcode(status)
        peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return {"code": code, "seconds": time.perf_counter() - started, "peak_bytes": peak}


if __name__ == "__main__":
    report = main(*sys.argv[1:])
    with contextlib.suppress(OSError):  # the campaign may be gone
        os.write(1, json.dumps(report).encode())
