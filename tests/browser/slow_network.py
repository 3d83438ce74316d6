"""A slow connection, with no clock in it."""

import contextlib


@contextlib.contextmanager
def held_back(page, pattern):
    """The page's requests that match get their answers only after the block."""
    held, is_over = [], False
    page.route(pattern, lambda route: route.continue_() if is_over else held.append(route))
    yield
    is_over = True
    for route in held:
        route.continue_()
