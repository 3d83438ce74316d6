"""Reads a recording one frame at a time, and trusts nothing in it."""

import contextlib
import itertools
import json
import math
import os
import warnings
import zlib
from collections.abc import Generator, Iterator
from pathlib import Path

import numpy as np

from filo2x.backends.packing import HEADER, Batch
from filo2x.backends.protocol import MOST_LAG, MOST_SOLVERS
from filo2x.errors import InputError, SolverWarning, excerpt
from filo2x.formats.reading import Source
from filo2x.model.checking import basic_faults, in_brief
from filo2x.model.distances import PARTS
from filo2x.model.fitting import fitted
from filo2x.model.instance import Instance
from filo2x.model.options import InputOptions
from filo2x.model.ranges import require_number, require_whole
from filo2x.recording import layout
from filo2x.recording.held_instance import file_digests, files_in, instance_in
from filo2x.recording.layout import FRAME, MAGIC, WORD, Setup
from filo2x.recording.matching import recorded_instance
from filo2x.system.files import FilePath, named_errors
from filo2x.version import __version__
from filo2x_reference.model.changes import Change, Verdict
from filo2x_reference.model.parameters import SEARCHES, Parameters
from filo2x_reference.model.problem import Routes
from filo2x_reference.model.rules import ARGUMENTS

_MOST_CONTENT = 1 << 30
_BLOCK = 1 << 16
_MALFORMED = (ValueError, TypeError, KeyError, OverflowError, RecursionError, zlib.error)


class Recording:
    """Iterating gives each change with its verdict, and can be done more than once."""

    def __init__(self, path: FilePath) -> None:
        self.path = path
        self.is_whole = False
        """Whether the last iteration over the changes met the end mark."""
        with named_errors(path, "read"):
            self._size = Path(path).stat().st_size
            """A run may still be writing the file. Every pass stops where it ended at first."""
            self._written = _before_zeros(Path(path), self._size)
        frames = self._frames()
        with contextlib.closing(frames):
            opening = [next(frames, None), next(frames, None)]
        if None in opening or not all(frame and frame[2] for frame in opening):
            raise InputError("the recording is cut short before its starting solution ends", path)
        (first, setup, _), (second, start, _) = filter(None, opening)
        with self._parsing("its opening"):
            if (first, second) != (layout.SETUP, layout.START):
                raise ValueError("its frames are out of order")
            self.setup = _checked(Setup(**json.loads(setup)))
            self._words = layout.word_type(self.setup.instance["customers"])
            stops = np.frombuffer(start, self._words)
            pieces = np.split(stops, np.flatnonzero(stops == 0) + 1)[:-1]
            self.start: Routes = [piece[:-1].tolist() for piece in pieces if len(piece) > 1]

    @property
    def ends_in_zeros(self) -> bool:
        """A power cut can leave them in place of the last data. A few may be there by chance."""
        return self._size - self._written > WORD.size

    @property
    def budget(self) -> float:
        return self.setup.budget or math.inf

    def parameters(self) -> Parameters:
        with self._parsing("its parameters"):
            return Parameters(**self.setup.keywords())

    def instance_from(
        self, source: Instance | Source, options: InputOptions | None = None
    ) -> Instance:
        """The recorded instance, and no other. Options that are not given are as recorded.

        The source may be the recording itself.
        """
        file = Path(source) if isinstance(source, str | os.PathLike) else None
        if file is not None and file.is_file() and file.samefile(self.path):
            instance = self._held_instance()
        else:
            instance = self._read_again(source, options or InputOptions())
        instance = fitted(instance, self.setup.search)
        if faults := basic_faults(instance, self.start):
            raise self.damaged(f"its starting solution is infeasible: {in_brief(faults)}")
        return instance

    def _read_again(self, source: Instance | Source, options: InputOptions) -> Instance:
        setup = self.setup
        release = setup.release or ("0.2" if "search" in setup.parameters else "0.1")
        try:
            return recorded_instance(source, options, setup.instance, self.path, release)
        except InputError as error:
            if (head := next(self._pieces(), None)) is None:
                raise
            with self._parsing("its instance"):
                digests = files_in(head)
            files = source._files if isinstance(source, Instance) else (source, options.matrix)
            if release == __version__ or not digests or digests != file_digests(files):
                advice = "To use the instance that the recording holds, give the recording for both"
                raise InputError(f"{error.cause}. {advice}", error.path, error.line) from None
        cause = f"filo2x {release} read the input otherwise, so the recording's own copy is used"
        warnings.warn(f"{self.path}: {cause}", SolverWarning, 2)
        return self._held_instance()

    def _pieces(self) -> Iterator[bytes]:
        frames = itertools.islice(self._frames(), 2, None)
        own = itertools.takewhile(lambda frame: frame[0] == layout.INSTANCE and frame[2], frames)
        return (content for _, content, _ in own)

    def _held_instance(self) -> Instance:
        if next(self._pieces(), None) is None:
            raise InputError(
                "it does not hold its instance: give the one that was solved", self.path
            )
        with self._parsing("its instance"):
            instance = instance_in(self._pieces())
            if layout.fingerprint(instance)["sha256"] != self.setup.instance["sha256"]:
                raise ValueError("it does not have the recorded digest")
        return instance

    def damaged(self, cause: str) -> InputError:
        return InputError(f"the recording is damaged: {cause}", self.path)

    def __iter__(self) -> Iterator[tuple[Change, Verdict]]:
        self.is_whole, count, size = False, 0, self.setup.instance["customers"] + 1
        for number, (kind, content, whole) in enumerate(self._frames()):
            if number < 2 or (kind == layout.INSTANCE and not (count or self.is_whole)):
                continue
            with self._parsing(f"frame {number}"):
                if self.is_whole or kind not in (layout.CHANGES, layout.END):
                    raise ValueError("it is out of place")
                if kind == layout.END:
                    if whole and json.loads(content)["changes"] != count:
                        raise ValueError("it counts another number of changes")
                    self.is_whole = whole
                    continue
                for change, verdict in self._batch(content, whole):
                    if not (
                        0 <= change.base <= count
                        and change.ticket >= 0
                        and 0 <= change.clock < 1e12
                    ):
                        raise ValueError(f"change {count} has an impossible base, ticket or clock")
                    change.check(size)
                    count += 1
                    yield change, verdict

    def _batch(self, content: bytes, whole: bool) -> Batch:
        """The frame's changes or, if it is cut short, those of them that are complete."""
        count = int.from_bytes(content[: WORD.size], "little")
        start = WORD.size + count * HEADER.itemsize
        if len(content) < start and not whole:
            return Batch.of([])
        headers = np.frombuffer(content, HEADER, count, WORD.size)
        words = np.frombuffer(
            content, self._words, (len(content) - start) // self._words.itemsize, start
        )
        sizes = np.stack([headers[name] for name in ("ruined", "searched", "actions", "actions")])
        ends = np.cumsum(sizes.sum(axis=0, dtype=np.int64))
        if sizes.min(initial=0) < 0 or (whole and ends[-1:].sum() != len(words)):
            raise ValueError("its sizes do not add up")
        return Batch(headers[ends <= len(words)], words.astype(np.int32))

    def _frames(self) -> Generator[tuple[bytes, bytes, bool], None, None]:
        """Each frame's kind, its content, and whether it is whole. Only the last can be not."""
        with named_errors(self.path, "read"), Path(self.path).open("rb") as file:
            self._check_version(file.read(len(MAGIC) + WORD.size))
            number = 0
            while file.tell() + FRAME.size + WORD.size <= self._size:
                head = file.read(FRAME.size + WORD.size).ljust(FRAME.size + WORD.size)
                kind, stated, length, checksum = FRAME.unpack_from(head)
                where = f"frame {number}, at byte {file.tell() - len(head)},"
                if WORD.pack(zlib.crc32(head[: FRAME.size])) != head[FRAME.size :]:
                    if file.tell() > self._written:
                        return
                    raise self.damaged(f"{where} fails its checksum")
                if stated != number or length > _MOST_CONTENT:
                    raise self.damaged(f"{where} is out of place")
                written = max(self._written - file.tell(), 0)
                packed = file.read(min(length, self._size - file.tell()))
                whole = len(packed) == length and zlib.crc32(packed) == checksum
                if not whole:
                    if length <= written:
                        raise self.damaged(f"{where} fails its checksum")
                    packed = packed[:written]
                with self._parsing(f"frame {number}"):
                    content = zlib.decompressobj().decompress(packed, _MOST_CONTENT)
                yield kind, content, whole
                number += 1

    def _check_version(self, opening: bytes) -> None:
        if not opening or not MAGIC.startswith(opening[: len(MAGIC)]):
            raise InputError("it is not a filo2x recording", self.path)
        version = int.from_bytes(opening[len(MAGIC) :], "little")
        if len(opening) == len(MAGIC) + WORD.size and not 1 <= version <= layout.VERSION:
            cause = f"it has format version {version}: it is damaged, or needs a later filo2x"
            raise InputError(cause, self.path)

    @contextlib.contextmanager
    def _parsing(self, part: str) -> Iterator[None]:
        try:
            yield
        except _MALFORMED as error:
            raise self.damaged(f"{part}: {error}") from None


def _before_zeros(path: Path, size: int) -> int:
    """The file's size without the zeros at its end."""
    with path.open("rb") as file:
        while size:
            start = file.seek(max(size - _BLOCK, 0))
            if data := file.read(size - start).rstrip(b"\0"):
                return start + len(data)
            size = start
    return 0


def _checked(setup: Setup) -> Setup:
    instance = setup.instance
    require_whole("customers", instance["customers"], 0, 2**29 - 1)
    require_number("capacity", instance["capacity"], 0, 2**63)
    require_whole("the search revision", setup.search_revision, 1, 2**31)
    require_whole("seed", setup.parameters["seed"], 0, 2**63)
    require_whole("solvers", setup.solvers, 1, MOST_SOLVERS)
    require_whole("lag", setup.lag or 0, 0, MOST_LAG)
    require_number("budget", setup.budget or 0, 0, 1e12)
    texts = [instance["name"], instance["sha256"], setup.backend, *setup.plugins]
    texts += [setup.parameters.get("search", ""), "" if setup.release is None else setup.release]
    texts.append(instance.get("depot", ""))
    if setup.rules is not None:
        texts += [setup.rules["name"], setup.rules["digest"]]
        texts += [setup.rules[role] or "" for role in ARGUMENTS]
    if instance["rounding"] not in tuple(PARTS) or {type(text) for text in texts} != {str}:
        raise ValueError("a field has the wrong type")
    if setup.search not in SEARCHES:
        raise ValueError(f"there is no search {excerpt(setup.search)}")
    return setup
