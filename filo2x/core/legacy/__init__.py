"""The search ``shakes``, which never changes."""
