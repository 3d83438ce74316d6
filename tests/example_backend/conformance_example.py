from filo2x.conformance import BackendSuite


class TestExample(BackendSuite):
    backend = "example"
