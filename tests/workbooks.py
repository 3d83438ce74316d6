"""Small workbooks for the tests."""

import io

import openpyxl


def workbook(edit=None, **sheets):
    """The bytes of one with these rows on each sheet. ``edit`` may change it before it is saved."""
    book, content = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        tab = book.create_sheet(title)
        for row in rows:
            tab.append(row)
    if edit is not None:
        edit(book)
    book.save(content)
    return content.getvalue()
