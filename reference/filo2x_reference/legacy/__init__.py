"""The search ``shakes``, which never changes, and the names of earlier releases."""
