"""Recordings of runs. docs/recordings.md defines the format."""
