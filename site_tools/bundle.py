"""The Python that the site's pages load: Pyodide, numpy and this project, in few small files.

The large ones are gzipped here and unpacked by the page, since a static server need not compress.
Their names end in .bin, or some servers would have the browser unpack them first.
"""

import functools
import gzip
import hashlib
import io
import json
import logging
import os
import re
import tarfile
import zipfile
from importlib import metadata
from pathlib import Path

import filo2x
from filo2x.core.machine.target import MODULE

from . import ROOT, core_module, downloads

Files = dict[str, bytes]

FOLDER = "assets/python"
_SETTING = "FILO2X_SITE_PYTHON"
_CORE = MODULE.relative_to(Path(filo2x.__file__).parents[1]).as_posix()
_UNUSED_OF_NUMPY = re.compile(
    r"^numpy/(f2py|fft|polynomial|testing)/|/(tests|include|_examples|_pyinstaller)/"
    r"|_tests\.|/lapack_lite\.|/RECORD$|\.(pyi|pxd|a|pc|ini)$"
)
_UNUSED_OF_PYTHON = re.compile(
    r"(multiprocessing|sqlite3|wsgiref|xmlrpc|http/(cookie\w+|server)|_pyrepl/(?!pager|__init__)\w+"
    r"|(ftp|imap|plist|pop|smtp)lib|mailbox|optparse|pickletools|socketserver)\b"
)
_UNUSED_OF_OURS = re.compile(r"filo2x/(core/machine/codegen|bench|cli|datasets)/")
_USED_OF_LIBRARIES = {
    "chardet": re.compile(r"chardet/(\w+/)?\w+\.(py|bin)"),
    "et_xmlfile": re.compile(r"et_xmlfile/\w+\.py"),
    "openpyxl": re.compile(r"openpyxl/(\w+/)*\w+\.py"),
    "traitlets": re.compile(r"traitlets/(utils/)?\w+\.py"),
    "pygments": re.compile(r"pygments/(\w+|\w+/(__init__|_mapping)|lexers/python)\.py"),
}
_NOTICE = """These files hold, beside filo2x:

- Pyodide, under the Mozilla Public License 2.0. Its source is at https://github.com/pyodide/pyodide
- CPython, under the Python Software Foundation License: https://docs.python.org/3/license.html
- numpy, chardet, traitlets and Pygments, under the BSD licences that are packed with them
- openpyxl and et_xmlfile, under the MIT licences that are packed with them

Tests, headers and some unused modules are left out. None is altered.
"""

log = logging.getLogger("mkdocs.hooks")


def site_files() -> Files:
    """By their place in the site. There are none if Python cannot be had, or is not wanted."""
    setting = os.environ.get(_SETTING) or "auto"
    if setting not in ("auto", "required", "reference", "off"):
        raise ValueError(f"{_SETTING} must be auto, required, reference or off, not {setting!r}")
    if setting == "off":
        return {}
    try:
        scripts, packed, lock = _theirs()
    except downloads.UnavailableError as error:
        if setting == "required":
            raise
        log.info("The site will play traces, and run no Python. %s", error)
        return {}
    packed = packed | {"filo2x.zip": _gzipped(_zipped(ours() | _core(setting)))}
    # A name that follows the content keeps a browser's cache from mixing two builds.
    names = {name: f"{_stamp(content)}.bin" for name, content in packed.items()}
    folder = _stamp(b"".join(scripts.values()))
    manifest = {
        "lock": lock,
        "scripts": {"folder": folder, "size": sum(map(len, scripts.values()))},
        "packed": [{"name": n, "file": names[n], "size": len(packed[n])} for n in packed],
    }
    files = {f"{folder}/{name}": content for name, content in scripts.items()}
    files |= {names[name]: content for name, content in packed.items()}
    files |= {"manifest.json": json.dumps(manifest).encode(), "NOTICE.txt": _NOTICE.encode()}
    return {f"{FOLDER}/{name}": content for name, content in files.items()}


def _core(setting: str) -> Files:
    if setting == "reference":
        return {}
    try:
        return {_CORE: core_module.content()}
    except downloads.UnavailableError as error:
        if setting == "required":
            raise
        log.info("The site will have no compiled core, and solve on the reference. %s", error)
        return {}


def ours() -> Files:
    """Sources, since the stepper reads their comments."""
    patterns = ("filo2x/**/*.py", "filo2x/widgets/js/*", "site_tools/in_browser/*.py")
    files = {
        path.relative_to(root).as_posix(): path.read_bytes()
        for root, wanted in ((ROOT, patterns), (ROOT / "reference", ["filo2x_reference/**/*.py"]))
        for pattern in wanted
        for path in root.glob(pattern)
    }
    files["anywidget.py"] = files.pop("site_tools/in_browser/stand_in.py")
    files["IPython/__init__.py"] = b"def get_ipython(): return None"
    files["IPython/display.py"] = b"from site_tools.in_browser.outputs import display"
    return {name: content for name, content in files.items() if not _UNUSED_OF_OURS.match(name)}


@functools.cache  # `mkdocs serve` builds again after every edit
def _theirs() -> tuple[Files, Files, object]:
    with tarfile.open(fileobj=io.BytesIO(downloads.PYODIDE.content())) as archive:
        pyodide = {
            Path(member.name).name: file.read()
            for member in archive
            if (file := archive.extractfile(member))
        }
    numpy = _unzipped(downloads.NUMPY.content())
    libraries = {name: file for name, file in numpy.items() if not _UNUSED_OF_NUMPY.search(name)}
    for library, used in _USED_OF_LIBRARIES.items():
        for path in metadata.files(library) or ():
            if used.fullmatch(path.as_posix()) or path.name.startswith(("LICENSE", "LICENCE")):
                libraries[path.as_posix()] = path.read_binary()
    standard = _unzipped(pyodide["python_stdlib.zip"])
    standard = {name: file for name, file in standard.items() if not _UNUSED_OF_PYTHON.match(name)}
    packed = {
        "pyodide.asm.js": pyodide["pyodide.asm.mjs"],
        "pyodide.asm.wasm": pyodide["pyodide.asm.wasm"],
        "python_stdlib.zip": _zipped(standard),
        "libraries.zip": _zipped(libraries),
    }
    # As .js, because some servers give .mjs a type that browsers refuse to run.
    scripts = {"pyodide.js": pyodide["pyodide.mjs"]}
    lock = json.loads(pyodide["pyodide-lock.json"]) | {"packages": {}}
    return scripts, {name: _gzipped(content) for name, content in packed.items()}, lock


def _unzipped(content: bytes) -> Files:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _zipped(files: Files) -> bytes:
    """Uncompressed: gzip does better on the whole, and the browser undoes it faster."""
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name in sorted(files):
            archive.writestr(zipfile.ZipInfo(name), files[name])
    return buffer.getvalue()


def _gzipped(content: bytes) -> bytes:
    return gzip.compress(content, 6, mtime=0)


def _stamp(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
