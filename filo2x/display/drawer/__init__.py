"""The drawer of every still picture. It needs only numpy, so it also works in a browser.

``maps`` and ``charts`` make a ``Picture`` out of ``shapes``, and ``svg`` writes it.
"""
