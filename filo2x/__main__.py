"""``python -m filo2x``."""

import sys

from filo2x.cli import main

sys.exit(main())
