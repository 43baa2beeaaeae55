"""Checking and mending the XML of an xlsx or ods workbook, before calamine reads it.

calamine allocates the whole rectangle around a sheet's values, however few they are. It also reads an error
such as #DIV/0!, or a formula that was never calculated, as a blank, which in a matrix is a weight of 0.
"""

import io
import re
import zipfile

from syncert.readers import limits
from syncert.readers.formats.compression import member_bytes, open_zip

_XLSX_FILLED = re.compile(rb'r="([A-Z]{1,3}+)([0-9]{1,9}+)"[^<>]*+(?<!/)>')
_XLSX_ERROR = re.compile(rb'(<(?:\w+:)?c [^<>]*?\bt=)"e"')
_XLSX_UNCALCULATED = re.compile(
    rb'<c (?=[^<>]*+><f)(?![^<>]*\bt="str")[^<>]*?(\br="\w+")[^<>]*>'
    rb"<f\b[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>"
)
_XLSX_RESULT = re.compile(rb"(<f\b[^<>]*+(?:(?<=/)>|>[^<]*+</f>))<v>([^<]*+)</v>")
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)([\s/][^<>]*)?>")
_ODS_REPEATS = re.compile(rb'-repeated="([0-9]{1,30})"')
_ODS_ERROR = re.compile(rb'<table:table-cell [^<>]*calcext:value-type="error"[^<>]*(?<!/)>')


def checked_and_mended(data: bytes) -> bytes:
    """The workbook with its errors turned into text, if no sheet is too large."""
    archive = open_zip(data)
    mended = {}
    book = member_bytes(archive, "xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""
    awaits_calculation = b'fullCalcOnLoad="1"' in book
    for member in archive.namelist():
        is_xlsx = member.startswith("xl/worksheets/") and member.endswith(".xml")
        if is_xlsx or member == "content.xml":
            xml = member_bytes(archive, member)
            if (better := _xlsx_sheet(xml, awaits_calculation) if is_xlsx else _ods_content(xml)) != xml:
                mended[member] = better
    if not mended:
        return data
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as copy:
        for member in dict.fromkeys(archive.namelist()):
            copy.writestr(member, mended.get(member) or member_bytes(archive, member))
    return buffer.getvalue()


def _xlsx_sheet(xml: bytes, awaits_calculation: bool) -> bytes:
    places = _XLSX_FILLED.findall(xml)
    last = max({column for column, _ in places}, key=lambda column: (len(column), column), default=b"")
    width = sum((letter - ord("@")) * 26**k for k, letter in enumerate(reversed(last)))
    limits.check_sheet(width * max(map(int, {row for _, row in places}), default=0))
    if b't="e"' in xml:
        xml = _XLSX_ERROR.sub(rb'\1"str"', xml)
    if b"<f>" in xml or b"<f " in xml:
        if awaits_calculation and all(found[2] == b"0" for found in _XLSX_RESULT.finditer(xml)):
            xml = _XLSX_RESULT.sub(rb"\1", xml)  # XlsxWriter stores 0 for every formula
        xml = _XLSX_UNCALCULATED.sub(rb'<c \1 t="str"><v>#UNCALCULATED</v></c>', xml)
    return xml


def _ods_content(xml: bytes) -> bytes:
    rows = columns = width = 0
    for tag in _ODS_TAG.finditer(xml):
        attributes = tag[2] or b""
        repeats = int(found[1]) if (found := _ODS_REPEATS.search(attributes)) else 1
        if tag[1] == b"table":
            rows = width = 0
        elif tag[1] == b"table-row":
            rows, columns = rows + repeats, 0
        else:
            columns += repeats
            if b"office:" in attributes or b"table:formula" in attributes:
                width = max(width, columns)
                limits.check_sheet(rows * width)
    return _ODS_ERROR.sub(_as_text, xml)


def _as_text(cell: re.Match[bytes]) -> bytes:
    others = re.sub(rb'\s(?:office|calcext):[\w-]+="[^"]*"', b"", cell[0])
    return others[:-1] + b' office:value-type="string">'
