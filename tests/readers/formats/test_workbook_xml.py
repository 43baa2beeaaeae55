import io
import re
import zipfile

import openpyxl
import pytest

SHEET = "xl/worksheets/sheet1.xml"


def workbook(values, change=lambda xml: xml):
    book = openpyxl.Workbook()
    for row in (["pre", "A", "B"], ["A", 0, 2], ["B", 3, 0]):
        book.active.append(row)
    for place, value in values.items():
        book.active[place] = value
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(changed := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name).decode()) if name == SHEET else old.read(name))
    return changed.getvalue()


def prefixed(xml):
    return re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")


def indented(xml):
    return re.sub(r"(<c [^>]*>|</f>)(?=<)", "\\1\n  ", xml)


def as_text_with_no_result(xml):
    return re.sub(r'<c r="C2"[^>]*>(<f>.*?</f>).*?</c>', r'<c t="str" r="C2">\1</c>', xml)


@pytest.mark.parametrize("change", [prefixed, indented, as_text_with_no_result])
def test_an_uncalculated_formula_is_refused_however_its_xml_is_written(read, refused, change):
    assert "no stored result" in refused(workbook({"C2": "=1+1"}, change), "net.xlsx")
    assert read(workbook({}, change), "net.xlsx").A.toarray().tolist() == [[0, 3], [2, 0]]


def test_an_ods_formula_with_no_result(refused):
    def text(value):
        return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'

    rows = [text("pre") + text("A"), text("A") + '<table:table-cell table:formula="of:=1+1"/>']
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="s">'
            + "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
            + "</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    assert "no stored result" in refused(data.getvalue(), "net.ods")


@pytest.mark.parametrize("place", ["T900000", "A1048576", "XFD999"])
def test_a_stray_value_is_refused_before_the_sheet_is_read(refused, monkeypatch, place):
    monkeypatch.setattr("syncert.readers.formats.workbooks.CalamineWorkbook", None)
    assert "stray value" in refused(workbook({place: "x"}), "net.xlsx")


@pytest.mark.filterwarnings("error::DeprecationWarning:syncert")
def test_a_merged_remark_is_read_without_a_warning(read):
    def merged(xml):
        return xml.replace("</sheetData>", '</sheetData><mergeCells><mergeCell ref="H40:J41"/></mergeCells>')

    assert read(workbook({"H40": "checked"}, merged), "net.xlsx").A.toarray().tolist() == [[0, 3], [2, 0]]


def test_a_remark_nearby_is_no_obstacle(read):
    assert read(workbook({"H40": "checked"}), "net.xlsx").edges == 2
