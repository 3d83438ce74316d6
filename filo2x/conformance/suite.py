"""All groups of shared tests in one class."""

import pytest

pytest.register_assert_rewrite(
    *(
        f"{__package__}.{name}"
        for name in (
            *("components", "elastic", "equality", "metrics", "repairing", "rules"),
            "synchronization",
        )
    )
)

from filo2x.conformance.components import ComponentTests  # noqa: E402
from filo2x.conformance.elastic import ElasticTests  # noqa: E402
from filo2x.conformance.equality import EqualityTests  # noqa: E402
from filo2x.conformance.metrics import MetricTests  # noqa: E402
from filo2x.conformance.repairing import RepairingTests  # noqa: E402
from filo2x.conformance.rules import RuleTests  # noqa: E402
from filo2x.conformance.stress import StressTests  # noqa: E402
from filo2x.conformance.synchronization import SynchronizationTests  # noqa: E402


class BackendSuite(
    ComponentTests,
    SynchronizationTests,
    EqualityTests,
    MetricTests,
    RepairingTests,
    ElasticTests,
    RuleTests,
    StressTests,
):
    """Set ``backend`` to a name or a backend object. A slow one can lower ``long_run``."""
