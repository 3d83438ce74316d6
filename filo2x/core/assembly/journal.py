"""Changes and their verdicts, handed from solver 0 to a Python thread.

The solver fills one of two pages while Python empties the other. It has no twin in the reference,
whose solver calls the journal directly.
"""

from filo2x.core.machine.atomics import acquire, release
from filo2x.core.machine.jit import entry, kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.changes import Header, copy_words, translate, word_count

WRITTEN, READ = 0, 16
PAGE_CHANGES = 2048
_PAGE_WORDS = 1 << 20
_PAGE_SECONDS = 0.5


class Page(Struct):
    changes: int
    words: int


class Journal(Struct):
    enabled: bool
    labels: Buffer[I32]
    pages: Buffer[Page]
    headers: Buffer[Header]
    words: Buffer[I32]
    page_words: int
    counters: Buffer[int]
    """How many pages have been written, and how many read."""

    def __init__(self, enabled: bool, most_words: int, labels: Buffer[I32]) -> None:
        self.labels = labels
        self.enabled, self.page_words = enabled, (_PAGE_WORDS + most_words) * enabled
        self.allocate(pages=2, headers=2 * PAGE_CHANGES, words=2 * self.page_words, counters=32)


@kernel
def has_page(journal: Journal) -> bool:
    return journal.counters[WRITTEN] - acquire(journal.counters, READ) < 2


@kernel
def turn_page(journal: Journal) -> None:
    release(journal.counters, WRITTEN, journal.counters[WRITTEN] + 1)


@kernel
def append(journal: Journal, header: Header, words: Buffer[I32], start: int, verdict: int) -> None:
    side = journal.counters[WRITTEN] & 1
    page, first = journal.pages[side], side * PAGE_CHANGES
    journal.headers[first + page.changes] = header
    copy, count = journal.headers[first + page.changes], word_count(header)
    copy.verdict, at = verdict, side * journal.page_words + page.words
    copy.hint = 0
    copy_words(words, start, journal.words, at, count)
    translate(copy, journal.words, at, journal.labels)
    page.changes, page.words = page.changes + 1, page.words + count
    is_old = header.clock - journal.headers[first].clock > _PAGE_SECONDS
    if page.changes == PAGE_CHANGES or page.words > _PAGE_WORDS or is_old:
        turn_page(journal)


@entry
def next_page(journal: Journal, release_last: bool) -> bool:
    """Give back the page last read, if asked to, and say whether another is ready."""
    read = journal.counters[READ]
    if release_last:
        page = journal.pages[read & 1]
        page.changes = page.words = 0
        read += 1
        release(journal.counters, READ, read)
    return acquire(journal.counters, WRITTEN) > read
