"""XML, parsed with no entity expanded, and with its namespaces taken off."""

import re
from xml.etree.ElementTree import Element, ParseError
from xml.parsers.expat import errors

from defusedxml import DefusedXmlException, ElementTree

from syncert.errors import InputError
from syncert.readers.formats.files import cut_short

_ENDS_EARLY = (errors.XML_ERROR_NO_ELEMENTS, errors.XML_ERROR_UNCLOSED_TOKEN)


def parse(data: bytes) -> Element:
    """`data` is UTF-8 by now, whatever its declaration says."""
    try:
        root: Element = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*\?>", "", data.decode(), count=1))
    except DefusedXmlException:
        raise InputError("it declares XML entities, which are never expanded; remove its DOCTYPE") from None
    except ParseError as error:
        cause, line = errors.messages[error.code], error.position[0]
        if cause in _ENDS_EARLY:
            raise cut_short(f"its XML stops on line {line:,} with elements still open") from None
        raise InputError(f"line {line:,} is not well-formed XML ({cause}); correct it") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def text_of(element: Element) -> str:
    return "".join(element.itertext()).strip()


def plain_attributes(element: Element, *but: str) -> dict[str, str]:
    """Those of no other namespace."""
    return {name: value for name, value in element.attrib.items() if name not in but and name[0] != "{"}
