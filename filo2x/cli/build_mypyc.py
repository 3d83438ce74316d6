"""``filo2x build-mypyc``."""

import argparse
from typing import Any

from filo2x.backends import mypyc
from filo2x.cli import common


def add_to(commands: Any) -> None:
    common.add_command(commands, "build-mypyc", "compile the reference, for --backend mypyc", run)


def run(options: argparse.Namespace) -> int:
    common.say("Compiling the reference with mypyc. This takes about a minute.")
    folder = mypyc.build()
    mypyc.MypycBackend().prepare()
    print(common.printable(f"built in {folder}"))
    return common.DONE
