"""Reading XML. Entities and external references are refused, never expanded or fetched."""

import re
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from planner.formats.text import Decoded, decode
from planner.support.errors import InputError
from planner.support.limits import ELEMENTS, NESTING


def decode_markup(content: bytes, encoding: str | None = None) -> Decoded:
    """As `decode`, but a file that is not UTF-8 may say in its XML declaration what it is."""
    decoded = decode(content, encoding)
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)", content)
    if decoded.notes and declared and not declared[1].lower().startswith(b"utf"):
        return decode(content, declared[1].decode())
    return decoded


def parse_xml(text: str) -> Element:
    """Tags lose their namespace prefixes, which many writers forget to declare."""

    def refuse_entity(*_: object) -> None:
        raise InputError("the XML uses entities, which are not read")

    def start(tag: str, attributes: dict[str, str]) -> None:
        opened.append(builder.start(tag.rpartition(":")[2], attributes))
        NESTING.require(len(opened), "the XML nests")

    ELEMENTS.require(text.count("<") - text.count("</"), "the XML has")
    builder, parser, opened = TreeBuilder(), expat.ParserCreate(), list[Element]()
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: builder.end(opened.pop().tag)
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as fault:
        line = fault.lineno + text.count("\n", 0, len(text) - len(text.lstrip()))
        raise InputError(f"not valid XML at line {line}: {expat.ErrorString(fault.code)}") from None
    return builder.close()
