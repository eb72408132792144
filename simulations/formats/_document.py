"""One file, parsed once however many readers look at it."""

import re
from functools import cached_property
from typing import Any

from ._json import parse_json
from ._text import decode
from ._types import ReadOptions, Source
from ._xml import Element, parse_xml


class Document:
    def __init__(self, source: Source, options: ReadOptions) -> None:
        self.data = source.data
        self.options = options
        self.warnings: list[str] = []

    @cached_property
    def text(self) -> str:
        return decode(self.data, self.options.encoding, self.warnings.append)

    @cached_property
    def head(self) -> str:
        """Enough of the text to recognise a format by."""
        return re.sub(r"\n\s*", "\n", self.text.lstrip()[:20_000])

    @cached_property
    def is_xml(self) -> bool:
        return bool(re.match(r"<[?!]|<[\w:.-]+(\s|/?>\s*(<|$))", self.head))

    @cached_property
    def is_json(self) -> bool:
        return bool(re.match(r"""(//.*\n|/\*.*\*/\s*)?\{|\[\s*([\[\]{"]|$)""", self.head))

    @cached_property
    def xml(self) -> Element:
        """The root element, which has no tag if the file is not XML."""
        return parse_xml(self.text) if self.is_xml else Element("", {}, 0)

    @cached_property
    def json(self) -> dict[str, Any]:
        """The top object, which is empty if the file is not JSON. A top list is under ""."""
        top = parse_json(self.text) if self.is_json else {}
        return top if isinstance(top, dict) else {"": top}
