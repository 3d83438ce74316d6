"""The list of a class: a plain table, Moodle's grading worksheet or Canvas's gradebook."""

import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from filo2x.errors import InputError, excerpt
from filo2x.formats.spreadsheets.heading_words import key_of
from filo2x.formats.spreadsheets.sheets import Sheet, sheet_from_text, text_of
from filo2x.formats.spreadsheets.workbooks import sheet_from_workbook
from filo2x.system.files import ZIP, FilePath, read_bytes
from filo2x.system.text import as_input_text

MOODLE, CANVAS, GRADESCOPE = "moodle", "canvas", "gradescope"
_IDS = (
    "studentid sid idnumber idnummer sisuserid studentnumber studentno matriculationnumber "
    "matrikelnummer id userid username anmeldename login loginid sisloginid netid"
)
_ROLES = {
    "id": _IDS.split(),
    "email": ["email", "emailaddress", "mail", "emailadresse"],
    "name": ["name", "fullname", "studentname", "student", "vollstandigername"],
    "first": ["firstname", "givenname", "forename", "vorname"],
    "last": ["lastname", "surname", "familyname", "nachname"],
    "platform": [
        "platformid",
        "moodleid",
        "canvasid",
        "canvasuserid",
        "participantid",
        "identifier",
    ],
    "status": ["status"],
    "group": ["group", "groupname", "gruppe", "team"],
}
"""Headings, in the order of their precedence."""
_KNOWN = {key for keys in _ROLES.values() for key in keys}
_PARTICIPANT = re.compile(r"(?:Participant|Teilnehmer\S*?) ?(\d+)")
_WHOLE = re.compile(r"\A(\d+)\.0\Z")
"""As pandas writes a column of ids that has a gap."""
_ROUNDED = re.compile(r"\d[.,]\d+E\+\d+", re.IGNORECASE)


@dataclass(frozen=True)
class Student:
    id: str
    """Never empty, and nobody else's. Their variant is drawn from it."""
    name: str = ""
    platform_id: str = ""
    email: str = ""
    ids: tuple[str, ...] = ()
    """Every id and address in their row."""
    status: str = ""
    """Moodle's words on their submission."""
    row: int = 0
    group: str = ""

    @property
    def label(self) -> str:
        """A name for a folder, which no other id has on any system."""
        safe = re.sub(r"[^\w@.+-]", "_", self.id)[:80].strip(".")
        if safe == self.id and not re.fullmatch(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?", safe):
            return safe
        return f"{safe.replace('.', '_')}-{hashlib.sha256(self.id.encode()).hexdigest()[:8]}"


@dataclass(frozen=True)
class Roster:
    students: tuple[Student, ...]
    platform: str = ""
    """The one that wrote it, and can import it again."""
    sheet: Sheet | None = field(default=None, repr=False)
    has_teams: bool = False
    """Its groups hand in together. In a table of one's own, they may be tutorials."""

    def __iter__(self) -> Iterator[Student]:
        return iter(self.students)

    def __len__(self) -> int:
        return len(self.students)


def read_roster(path: FilePath, encoding: str | None = None) -> Roster:
    """From CSV, TSV or xlsx, or from a text file with an id on each line."""
    content = read_bytes(path)
    if content.startswith(ZIP):
        sheet = sheet_from_workbook(content, path, _score)
    else:
        text = as_input_text(content, path, encoding)
        sheet = sheet_from_text(text, path, _score) or _bare_list(text, path)
    if sheet is None or not _KNOWN.issuperset(_keys(sheet) if sheet.separator == " " else ()):
        cause = "it has no heading such as id, name or email"
        raise InputError(f"{cause} (Moodle's worksheet is read in English or German)", path)
    platform = _platform(sheet)
    students = tuple(_students(sheet, platform))
    if not students:
        raise InputError("it lists no students", path)
    _require_distinct(students, sheet)
    has_teams = platform == MOODLE and any(student.group for student in students)
    return Roster(students, platform, sheet, has_teams)


def _score(cells: Sequence[str]) -> int:
    return len(_KNOWN.intersection(map(key_of, cells[:500])))


def _keys(sheet: Sheet) -> list[str]:
    return list(map(key_of, sheet.header))


def _bare_list(text: str, path: FilePath) -> Sheet | None:
    lines = {n: line.strip() for n, line in enumerate(text.split("\n"), 1)}
    lines = {n: line for n, line in lines.items() if line and not line.startswith("#")}
    if any(re.search(r'[\s,;"|]', line) for line in lines.values()):
        return None
    return Sheet(["id"], [list(lines.values())], list(lines), path)


def _platform(sheet: Sheet) -> str:
    keys = _keys(sheet)
    if keys[0] in ("identifier", "id") and _PARTICIPANT.fullmatch(
        text_of(next(iter(sheet.columns[0]), ""))
    ):
        return MOODLE
    starts_so = keys[:2] == ["student", "id"] or keys[:3] == ["lastname", "firstname", "id"]
    if starts_so and {"section", "sisloginid", "sisuserid"} & set(keys):
        return CANVAS
    if any(text_of(cell) == "Points Possible" for column in sheet.columns for cell in column[:3]):
        raise sheet.error("Canvas's first columns have been moved or removed: export it again")
    return ""


def _columns(sheet: Sheet, platform: str) -> dict[str, list[int]]:
    keys = _keys(sheet)
    roles = {
        role: [at for key in wanted for at, found in enumerate(keys) if found == key]
        for role, wanted in _ROLES.items()
    }
    if platform:
        own = 0 if platform == MOODLE else keys.index("id")
        roles["platform"], roles["id"] = [own], [at for at in roles["id"] if at != own]
    elif not roles["id"] and "student" in keys and (len(roles["name"]) > 1 or len(keys) == 1):
        roles["id"] = [keys.index("student")]
        roles["name"].remove(keys.index("student"))
    if not (roles["id"] or roles["email"] or roles["platform"]):
        raise sheet.error("it needs a column that tells students apart, headed id or email")
    return roles


def _students(sheet: Sheet, platform: str) -> Iterator[Student]:
    roles = _columns(sheet, platform)
    for row in range(len(sheet.places)):
        cells = {
            role: [_WHOLE.sub(r"\1", text_of(sheet.columns[at][row])) for at in columns]
            for role, columns in roles.items()
        }
        # Above its students, Canvas puts the points possible and the policy for posting.
        if platform != CANVAS or any(cells["id"] + cells["platform"]):
            yield _student(cells, platform, sheet, row)


def _student(cells: Mapping[str, list[str]], platform: str, sheet: Sheet, row: int) -> Student:
    first = {role: next(filter(None, found), "") for role, found in cells.items()}
    own = first["platform"]
    if participant := _PARTICIPANT.fullmatch(own):
        own = participant[1]
    if platform and not own.isdecimal():
        raise sheet.error(f"{excerpt(own)} is not one of {platform.title()}'s ids", row)
    ids = [*cells["id"], *cells["email"], own]
    if not (platform or ids[0]):
        raise sheet.error("this student has no id", row)
    ids = list(filter(None, ids))
    if _ROUNDED.fullmatch(ids[0]):
        cause = f"a spreadsheet has rounded the id to {ids[0]}: download the list again"
        raise sheet.error(cause, row)
    name = first["name"] or f"{first['first']} {first['last']}".strip()
    status = first["status"] if platform == MOODLE else ""
    group = "" if platform == CANVAS else first["group"]  # there it is an assignment's title
    return Student(ids[0], name, own, first["email"], tuple(ids), status, row, group)


def _require_distinct(students: Sequence[Student], sheet: Sheet) -> None:
    seen: dict[tuple[str, str], int] = {}
    for student in students:
        for kind, value in (("id", student.id), ("platform's id", student.platform_id)):
            earlier = seen.setdefault((kind, value.casefold()), student.row)
            if value and earlier != student.row:
                cause = f"the {kind} {excerpt(value)} is also on line {sheet.places[earlier]}"
                raise sheet.error(cause, student.row)
