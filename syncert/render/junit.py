"""A batch as JUnit XML, which CI services show as tests."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from syncert.escaping import printable
from syncert.render import batch as words
from syncert.runtime.files import PathLike, write_text
from syncert.workflows.batch import Batch

_ERRORS = ("error", "crashed", "contradicted")


def write_junit(batch: Batch, path: PathLike) -> None:
    """One test case for each file. An inconclusive file fails, because a skipped test would look green."""
    cases = [_case(row) for row in words.rows(batch)]
    totals = {
        "name": "syncert",
        "tests": str(len(cases)),
        "failures": str(sum(case.find("failure") is not None for case in cases)),
        "errors": str(sum(case.find("error") is not None for case in cases)),
        "time": f"{sum(record.seconds for record in batch):.3f}",
    }
    root = Element("testsuites", totals)
    SubElement(root, "testsuite", totals, skipped="0").extend(cases)
    indent(root)
    write_text(path, f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, "unicode")}\n')


def _case(row: words.Row) -> Element:
    file, lines = printable(row.file), [printable(line) for line in row.lines]
    seconds = row.record.seconds if row.record else 0
    case = Element("testcase", classname="syncert.batch", name=file, file=file, time=f"{seconds:.3f}")
    if row.passed:
        detail = SubElement(case, "system-out")
    else:
        tag = "error" if row.verdict in _ERRORS else "failure"
        detail = SubElement(case, tag, type=row.verdict, message=f"{row.verdict}: {' '.join(lines[:3])}")
    detail.text = "\n".join(lines)
    return case
