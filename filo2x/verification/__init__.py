"""``filo2x verify``: holds a backend, or a recorded run, against the reference."""

from filo2x.verification.verifying import Verification, verify, verify_component

__all__ = ["Verification", "verify", "verify_component"]
