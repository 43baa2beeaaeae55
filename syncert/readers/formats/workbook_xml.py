"""Checking and mending the XML of an xlsx or ods workbook, before calamine reads it.

calamine allocates the whole rectangle around a sheet's values, however few they are. It also reads an error
such as #DIV/0!, or a formula that was never calculated, as a blank, which in a matrix is a weight of 0.
"""

import io
import re
import zipfile

from syncert.readers import limits
from syncert.readers.formats.compression import member_bytes, open_zip
from syncert.readers.tables.numbers import UNCALCULATED

_PREFIX = re.compile(rb"(</?)\w+:(?=(?:row|c|f|v)[\s/>])")
_XLSX_FILLED = re.compile(rb"""r=["']([A-Z]{1,3}+)([0-9]{1,9}+)["'][^<>]*+(?<!/)>""")
_XLSX_ROW = re.compile(rb"""<row\s[^<>]*?\br=["']([0-9]{1,9}+)["'][^<>]*+(?<!/)>\s*<c\b(?![^<>]*\br=)""")
"""A row whose cells do not say where they are."""
_XLSX_ERROR = re.compile(rb"""(<c\s[^<>]*?\bt=)["']e["']""")
_FORMULA = rb"<f\b[^<>]*+(?:(?<=/)>|>[^<]*+</f>)\s*+"
_XLSX_FORMULA_CELL = re.compile(rb"<c\b([^<>]*+)(?<!/)>\s*+" + _FORMULA + rb"(<v\s*/>|<v>\s*</v>)?\s*</c>")
"""A formula with no result, or an empty one."""
_XLSX_RESULT = re.compile(rb"(" + _FORMULA + rb")<v>([^<]*+)</v>")
_ODS_TABLE = re.compile(rb"<table:table[\s>]")
_ODS_UNCALCULATED = re.compile(
    rb"(<table:table-cell)(?=[^<>]*\stable:formula=)(?![^<>]*value-type=)(?=[^<>]*+(?:(?<=/)>|>\s*</table:))"
)
_ODS_TAG = re.compile(rb"<table:(table-row|(?:covered-)?table-cell)([\s/][^<>]*)?>")
_ODS_REPEATS = re.compile(rb'-repeated="([0-9]{1,30})"')
_ODS_ERROR = re.compile(rb'<table:table-cell [^<>]*calcext:value-type="error"[^<>]*(?<!/)>')


def checked_and_mended(data: bytes) -> bytes:
    """The workbook with its errors turned into text, if no sheet is too large."""
    archive = open_zip(data)
    mended = {}
    book = member_bytes(archive, "xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""
    awaits_calculation = re.search(rb"fullCalcOnLoad=.(1|true)", book) is not None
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
    if b":c " in xml or b":c>" in xml:
        xml = _PREFIX.sub(rb"\1", xml)  # calamine goes by local names
    places = _XLSX_FILLED.findall(xml)
    columns, rows = {column for column, _ in places}, {row for _, row in places}.union(_XLSX_ROW.findall(xml))
    last = max(columns, key=lambda column: (len(column), column), default=b"C")
    width = sum((letter - ord("@")) * 26**k for k, letter in enumerate(reversed(last)))
    limits.check_spread(max(map(int, rows), default=0), width, len(rows), len(columns) or width)
    if b't="e"' in xml or b"t='e'" in xml:
        xml = _XLSX_ERROR.sub(rb'\1"str"', xml)
    if b"<f" in xml:
        if awaits_calculation and all(found[2] == b"0" for found in _XLSX_RESULT.finditer(xml)):
            xml = _XLSX_RESULT.sub(rb"\1", xml)  # XlsxWriter stores 0 for every formula
        xml = _XLSX_FORMULA_CELL.sub(_marked_if_uncalculated, xml)
    return xml


def _marked_if_uncalculated(cell: re.Match[bytes]) -> bytes:
    if cell[2] and re.search(rb"""\bt=["']str""", cell[1]):
        return cell[0]  # Its result is empty text.
    others = re.sub(rb"""\st=["']\w*["']""", b"", cell[1])
    return b'<c%b t="str"><v>%b</v></c>' % (others, UNCALCULATED.encode())


def _ods_content(xml: bytes) -> bytes:
    for table in _ODS_TABLE.split(xml):
        row = column = height = rows = repeated_rows = 0
        spans: set[tuple[int, int]] = set()
        for tag in _ODS_TAG.finditer(table):
            attributes = tag[2] or b""
            repeats = int(found[1]) if (found := _ODS_REPEATS.search(attributes)) else 1
            if tag[1] == b"table-row":
                row, column, repeated_rows = row + repeats, 0, repeats
                continue
            column += repeats
            if b"office:" in attributes or b"table:formula" in attributes:
                rows += repeated_rows * (height < row)
                height = row
                spans.add((column, repeats))
        width = max(spans, default=(0, 0))[0]
        limits.check_spread(height, width, rows, min(width, sum(repeats for _, repeats in spans)))
    xml = _ODS_UNCALCULATED.sub(
        rb'\1 office:value-type="string" office:string-value="%b"' % UNCALCULATED.encode(), xml
    )
    return _ODS_ERROR.sub(_as_text, xml)


def _as_text(cell: re.Match[bytes]) -> bytes:
    others = re.sub(rb'\s(?:office|calcext):[\w-]+="[^"]*"', b"", cell[0])
    return others[:-1] + b' office:value-type="string">'
