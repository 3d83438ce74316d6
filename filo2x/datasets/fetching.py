"""Files of the data sets: from a local folder, or else from the cache, which a download fills."""

import hashlib
import os
from pathlib import Path

from filo2x.core.machine.cache_folder import cache_root
from filo2x.datasets.registry import entry
from filo2x.errors import InputError
from filo2x.formats.reading import read
from filo2x.model.instance import Instance
from filo2x.system.files import FilePath, named_errors, write_bytes

_COMMIT = "1445e12e99fc8c252994e45c902ed61db645fa58"
_ORIGIN = f"https://raw.githubusercontent.com/PyVRP/Instances/{_COMMIT}"
_FOLDERS = {"X": "CVRP", "B": "CVRP/XXL"}
_SOURCE = "FILO2X_DATA"


def fetch(name: str, *, source: FilePath | None = None) -> Path:
    """The path of an instance's ``.vrp`` file, whose checksum has been verified.

    Args:
        name: Such as ``"X-n101-k25"`` or ``"Leuven1"``.
        source: A local folder, or the address of a mirror of the PyVRP/Instances repository.
            By default the environment variable ``FILO2X_DATA``, or else that repository.

    Raises:
        InputError: If the name is unknown, or no file with the right checksum can be had.
    """
    return _file(name, ".vrp", source)


def fetch_solution(name: str, *, source: FilePath | None = None) -> Path:
    """The path of the instance's published ``.sol`` file. The arguments are those of ``fetch``."""
    return _file(name, ".sol", source)


def load(name: str, *, source: FilePath | None = None) -> Instance:
    """Fetch an instance and read it."""
    return read(fetch(name, source=source))


def _file(name: str, suffix: str, source: FilePath | None) -> Path:
    found, file = entry(name), name + suffix
    where = os.fspath(source or os.environ.get(_SOURCE) or _ORIGIN)
    if where.lower().startswith(("http://", "https://")):
        address = f"{where.rstrip('/')}/{_FOLDERS[found.set]}/{file}"
        return _cached(address, file, found.sha256[suffix])
    folder = Path(where).expanduser()
    places = [folder / inner / file for inner in ("", found.set, _FOLDERS[found.set])]
    with named_errors(folder, "read"):
        if not folder.is_dir():
            raise InputError(f"{_SOURCE} must be a folder, or an http or https address", where)
        present = [place for place in places if place.is_file()]
        for place in present:
            if _is_published(place.read_bytes(), found.sha256[suffix]):
                return place
    if present:
        message = "its checksum is not the published file's; to use it anyway, give its path"
        raise InputError(message, present[0])
    raise InputError(f"{file} is not here, nor in {found.set} or {_FOLDERS[found.set]}", folder)


def _is_published(content: bytes, sha256: str) -> bool:
    """Git may change a clone's line ends, and the published files have both kinds."""
    unix = content.replace(b"\r\n", b"\n")
    forms = (unix, unix.replace(b"\n", b"\r\n"))
    return any(hashlib.sha256(form).hexdigest() == sha256 for form in forms)


def _cached(address: str, file: str, sha256: str) -> Path:
    path = cache_root() / "datasets" / file
    with named_errors(path, "read"):
        if path.is_file() and _is_published(path.read_bytes(), sha256):
            return path
    from filo2x.datasets.downloading import DownloadError, download

    with named_errors(path.parent, "write"):
        path.parent.mkdir(parents=True, exist_ok=True)
    try:
        content = download(address)
        if not _is_published(content, sha256):
            raise DownloadError("what arrived has the wrong checksum. Try again")
    except DownloadError as error:
        raise InputError(
            f"cannot fetch {address}: {error}, or copy {file} into {path.parent}, "
            f"or set {_SOURCE} to a folder that holds it or to a mirror's address"
        ) from None
    write_bytes(path, content)
    return path
