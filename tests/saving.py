"""Files as editors and spreadsheets save them, and as accidents leave them."""

import io
import zipfile

import openpyxl
from hypothesis import strategies as st


def workbook(rows, prepare=lambda book: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    prepare(book)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def zipped(files, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return file.getvalue()


def unzipped(data):
    archive = zipfile.ZipFile(io.BytesIO(data))
    return {name: archive.read(name) for name in archive.namelist()}


_SCRAPS = [*'\0\t\n\r "#,;|.:+-—01239Ll\x1b²٣\xa0', "--.--", "24.05", "99", "9" * 5000, "train"]
_scraps = st.sampled_from([each.encode() for each in _SCRAPS]) | st.binary(max_size=3)


@st.composite
def mangled(draw, data):
    """With a few pieces cut out, put in, or copied from elsewhere in it."""
    for _ in range(draw(st.integers(1, 4))):
        at, source = (draw(st.integers(0, len(data))) for _ in range(2))
        piece = draw(_scraps | _scraps | st.just(data[source : source + 30]))
        data = data[:at] + piece + data[at + draw(st.sampled_from([0, 0, 1, 1, 2, 9, 500])) :]
    return data
