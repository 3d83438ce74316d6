"""The instructor's key, and the random streams that it gives each student."""

import functools
import hashlib
import hmac
import json
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from filo2x.errors import InputError
from filo2x.system.text import read_text
from filo2x_reference.support.randomness import Random

SAFE_LENGTH = 16
"""A student can try keys against their own brief, so a shorter one may be found."""


def read_key(text: str) -> str:
    """The value of ``--key``: the key itself, or ``@FILE``."""
    path = Path(text[1:]).expanduser() if text.startswith("@") else None
    key = (read_text(path) if path else text).strip()
    if not key:
        raise InputError("the key is empty", path)
    return key


def plain_id(student: str) -> str:
    return unicodedata.normalize("NFC", str(student).strip().casefold())


@functools.lru_cache(maxsize=8)
def _stretched(key: str) -> bytes:
    """Slow on purpose, so that trying keys is slow too."""
    text = unicodedata.normalize("NFC", key.strip()).encode("utf-8", "surrogatepass")
    return hashlib.pbkdf2_hmac("sha256", text, b"filo2x variants", 100_000)


@dataclass(frozen=True)
class Lot:
    """One student's draw for one assignment. Stored work depends on every detail of it."""

    secret: bytes

    @classmethod
    def of(cls, key: str, assignment: str, student: str) -> "Lot":
        if not key.strip():
            raise InputError("the key is empty")
        return cls(cls(_stretched(key))._digest(assignment, plain_id(student)))

    def _digest(self, *purpose: object) -> bytes:
        return hmac.digest(self.secret, json.dumps(purpose).encode(), "sha256")

    def stream(self, *purpose: object) -> Random:
        """What a student sees of one stream tells nothing of the others."""
        return Random(int.from_bytes(self._digest(*purpose)[:8]))

    @property
    def tag(self) -> str:
        """Names the variant in a submission. Nothing can be worked out from it."""
        return self._digest("tag").hex()[:8]
