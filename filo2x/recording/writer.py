"""Writes a run's changes as they come, so that a kill loses at most the last half second."""

import contextlib
import json
import time
from dataclasses import asdict, replace
from pathlib import Path
from types import TracebackType
from typing import BinaryIO

import numpy as np

from filo2x.backends.packing import Batch
from filo2x.model.instance import Instance
from filo2x.recording import layout
from filo2x.recording.held_instance import pieces_of
from filo2x.recording.layout import Setup
from filo2x.system.files import FilePath, open_to_write
from filo2x.version import __version__
from filo2x_reference.model.changes import Change, Verdict
from filo2x_reference.model.problem import Routes

_FLUSH_SECONDS = 0.5
_FLUSH_CHANGES = 2048


class Recorder:
    """An observer of core optimisation. If the disk fails it, the run goes on without it."""

    def __init__(self, path: FilePath, plugins: list[str], from_initial: bool = False) -> None:
        self.failure: str | None = None
        self._path, self._plugins, self._from_initial = Path(path), plugins, from_initial
        self._file: BinaryIO | None = None
        self._words = layout.word_type(0)
        self._waiting: list[tuple[Change, Verdict]] = []
        self._frames = self._changes = 0
        self._flushed = time.perf_counter()
        self._instance: list[bytes] = []

    def hold(self, instance: Instance) -> None:
        """Pack it before the run, where the time that this takes counts towards a limit."""
        pieces = enumerate(pieces_of(instance), 2)
        self._instance = [layout.frame(layout.INSTANCE, number, piece) for number, piece in pieces]

    def start(self, setup: Setup, routes: Routes) -> None:
        self._words = layout.word_type(setup.instance["customers"])
        self._write(layout.MAGIC + layout.WORD.pack(layout.VERSION))
        setup = replace(
            setup, plugins=self._plugins, from_initial=self._from_initial, release=__version__
        )
        self._frame(layout.SETUP, json.dumps(asdict(setup)).encode())
        stops = [customer for route in routes for customer in (*route, 0)]
        self._frame(layout.START, np.array(stops, self._words).tobytes())
        self._frames += len(self._instance)
        while self._instance:
            self._write(self._instance.pop(0))

    def __call__(self, change: Change, verdict: Verdict) -> None:
        self._waiting.append((change, verdict))
        is_due = time.perf_counter() - self._flushed > _FLUSH_SECONDS
        if is_due or len(self._waiting) == _FLUSH_CHANGES:
            self._flush()

    def add_batch(self, batch: Batch) -> None:
        self._changes += len(batch.headers)
        count, words = layout.WORD.pack(len(batch.headers)), batch.words.astype(self._words)
        self._frame(layout.CHANGES, count + batch.headers.tobytes() + words.tobytes())

    def __enter__(self) -> None:
        pass

    def __exit__(
        self, kind: type | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        self._flush()
        if error is None:
            self._frame(layout.END, json.dumps({"changes": self._changes}).encode())
        if self._file is not None:
            with contextlib.suppress(OSError):  # everything was flushed, or has already failed
                self._file.close()

    def _flush(self) -> None:
        if self._waiting:
            self.add_batch(Batch.of(self._waiting))
        self._waiting, self._flushed = [], time.perf_counter()

    def _frame(self, kind: bytes, content: bytes) -> None:
        self._write(layout.frame(kind, self._frames, content))
        self._frames += 1

    def _write(self, data: bytes) -> None:
        if self.failure is None:
            try:
                self._file = self._file or open_to_write(self._path)
                self._file.write(data)
                self._file.flush()
            except OSError as error:
                self.failure = f"{self._path}: {error.strerror}"
