"""One run of filo2x, as a process: it unpickles the keywords of ``solve``, and prints JSON.

A command line could not carry rules or an instance that exist only in a notebook. It runs as a
script, so that the imports of ``filo2x.bench`` are not timed.
"""

import gc
import json
import pickle
import sys
from pathlib import Path
from typing import Any

import filo2x


def main(path: str) -> dict[str, Any]:
    try:
        keywords = pickle.loads(Path(path).read_bytes())  # the campaign has just written it
        return filo2x.solve(**keywords).to_dict()
    except (filo2x.InputError, filo2x.PluginError) as error:
        return {"error": str(error)}


if __name__ == "__main__":
    print(f"\n{json.dumps(main(sys.argv[1]))}")  # on a line of its own, whatever a rule printed
    gc.freeze()  # the process need not sweep up numba's objects before it ends
