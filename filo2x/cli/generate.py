"""``filo2x generate``."""

import argparse
from typing import Any

from filo2x.cli import common
from filo2x.formats.tsplib.writer import write_instance
from filo2x.model import generator
from filo2x.system.files import check_writable


def add_to(commands: Any) -> None:
    summary = "write a random instance in the manner of the X set"
    add = common.add_command(commands, "generate", summary, run).add_argument
    default = "(default: %(default)s)"
    add("--customers", type=int, default=1000, metavar="N", help=f"how many {default}")
    add("--seed", type=int, default=0, metavar="S", help=f"fixes the random choices {default}")
    add("--output", required=True, metavar="FILE", help="the .vrp file to write")
    add("--depot", choices=generator.DEPOTS, default="central", help=f"where it lies {default}")
    meaning = f"how the customers are spread {default}"
    add("--clustering", choices=tuple(generator.CLUSTERINGS), default="mixed", help=meaning)
    meaning = f"how the customers' demands are drawn {default}"
    add("--demands", choices=generator.DEMANDS, default="1-100", help=meaning)
    meaning = f"the mean number of customers that fill a vehicle {default}"
    add("--route-length", type=float, default=12, metavar="R", help=meaning)
    add("--windows", action="store_true", help="draw time windows and service times too")
    meaning = "a window's mean share of the time in which it could lie (default: 0.2)"
    add("--window-width", type=float, metavar="W", help=f"{meaning}. It implies --windows")


def run(options: argparse.Namespace) -> int:
    check_writable(options.output)
    keywords = {k: v for k, v in vars(options).items() if k not in ("run", "output")}
    has_windows = keywords.pop("windows") or options.window_width is not None
    keywords = {name: value for name, value in keywords.items() if value is not None}
    instance = generator.generate(**keywords, windows=has_windows)
    flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in keywords.items())
    flags += " --windows" if has_windows else ""
    write_instance(instance, options.output, f"filo2x generate {flags}")
    customers = common.counted(instance.customers, "customer")
    print(common.printable(f"{options.output}: {customers}, capacity {instance.capacity}"))
    return common.DONE
