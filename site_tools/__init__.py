"""What builds the documentation site from the manual, the notebooks and the source."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
