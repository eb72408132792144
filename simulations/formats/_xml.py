"""XML as a small tree that remembers lines and forgets namespaces. Entities are refused."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError

from simulations.engine.errors import InputError

_MAX_DEPTH = 100
_MAX_ELEMENTS = 2_000_000


@dataclass(slots=True, eq=False)
class Element:
    tag: str
    attributes: dict[str, str]
    line: int
    text: str = ""
    children: list["Element"] = field(default_factory=list)

    @property
    def place(self) -> str:
        return f"line {self.line}"

    def get(self, name: str) -> str:
        return self.attributes.get(name, "")

    def require(self, name: str) -> str:
        if name not in self.attributes:
            raise InputError(f"{self.place}: <{self.tag}> has no {name}")
        return self.attributes[name]

    def all(self, *path: str) -> list["Element"]:
        """The elements at the end of a path of tags."""
        found = [self]
        for tag in path:
            found = [child for parent in found for child in parent.children if child.tag == tag]
        return found

    def text_at(self, *path: str) -> str:
        return next((element.text.strip() for element in self.all(*path)), "")

    def descendants(self) -> Iterator["Element"]:
        for child in self.children:
            yield child
            if child.children:
                yield from child.descendants()


class _TreeBuilder:
    def __init__(self) -> None:
        self.top = Element("", {}, 0)
        self._open: list[tuple[Element, list[str]]] = [(self.top, [])]
        self.parser: Any = DefusedXMLParser(target=self)
        # Expat's own events spare ElementTree's work on names. The guards against entities stay.
        self._expat = expat = self.parser.parser
        expat.ordered_attributes = False
        expat.StartElementHandler, expat.EndElementHandler = self._start, self._end
        expat.CharacterDataHandler = self._data

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag.rpartition("}")[2], attributes, self._expat.CurrentLineNumber)
        if len(self._open) > _MAX_DEPTH:
            raise InputError(
                f"{element.place}: the XML is nested past the limit of {_MAX_DEPTH} levels"
            )
        self._open[-1][0].children.append(element)
        self._open.append((element, []))

    def _data(self, text: str) -> None:
        self._open[-1][1].append(text)

    def _end(self, _tag: str) -> None:
        element, pieces = self._open.pop()
        element.text = "".join(pieces)


def parse_xml(text: str) -> Element:
    if text.count("<") - text.count("</") > _MAX_ELEMENTS:
        raise InputError(f"the XML is past the limit of {_MAX_ELEMENTS:,} elements")
    builder = _TreeBuilder()
    try:
        builder.parser.feed(text.lstrip() if text.lstrip().startswith("<?xml") else text)
        builder.parser.close()
    except ParseError as error:
        line, column = error.position
        raise InputError(
            f"line {line}, column {column + 1}: not valid XML: {ErrorString(error.code)}"
        ) from None
    except DefusedXmlException:
        raise InputError("the XML declares entities, which are not accepted") from None
    except UnicodeError:
        raise InputError("the XML holds characters that are not valid Unicode") from None
    return builder.top.children[0]
