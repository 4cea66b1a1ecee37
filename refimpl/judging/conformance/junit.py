"""A run as JUnit XML, which CI servers display."""

from collections.abc import Sequence
from xml.etree import ElementTree

from refimpl.errors import printable
from refimpl.judging.conformance.campaign import Record
from refimpl.judging.conformance.evidence import describe

_SUITE = "refimpl.conform"


def junit_text(records: Sequence[Record], shrunk: str, doubt: str | None, properties: dict[str, str]) -> str:
    """Return the XML. `shrunk` goes with the first failure, and a `doubt` about the run becomes an error.

    Everything passes through `printable`, which spells out the characters that XML cannot hold.
    """
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name=_SUITE)
    listed = ElementTree.SubElement(suite, "properties")
    for name, value in properties.items():
        ElementTree.SubElement(listed, "property", name=name, value=printable(value))
    for name, result, seconds in records:
        case = ElementTree.SubElement(
            suite, "testcase", classname=_SUITE, name=printable(name), time=f"{seconds:.3f}"
        )
        if result.kind == "skipped":
            ElementTree.SubElement(case, "skipped", message=printable(result.message))
        elif result.failed:
            failure = ElementTree.SubElement(
                case, "failure", type=result.kind, message=printable(result.message)
            )
            failure.text = "\n".join(map(printable, [*describe(result), "", *shrunk.split("\n")])).strip()
            shrunk = ""
    if doubt:
        case = ElementTree.SubElement(suite, "testcase", classname=_SUITE, name="coverage", time="0")
        ElementTree.SubElement(case, "error", type="inconclusive", message=doubt)
    counted = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}
    for attribute, tag in counted.items():
        suite.set(attribute, str(len(list(suite.iter(tag)))))
    suite.set("time", f"{sum(record.seconds for record in records):.3f}")
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, encoding="unicode")}\n'
