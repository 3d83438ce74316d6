"""The shared tests, for any backend. They need pytest.

Subclass the suite in a test file, and name the backend::

    from filo2x.conformance import BackendSuite

    class TestMyBackend(BackendSuite):
        backend = "mine"
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from filo2x.conformance.suite import BackendSuite

__all__ = ["BackendSuite"]


def __getattr__(name: str) -> Any:
    """Loaded on demand, because the grader uses the twins where there is no pytest."""
    if name != "BackendSuite":
        raise AttributeError(name)
    from filo2x.conformance.suite import BackendSuite

    return BackendSuite
