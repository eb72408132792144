"""From one file of router output to a `Dump`."""

import re

from ..._document import Document
from ..._json import parse_json
from ..commands import is_router_output, wrong_output
from ..records import Dump
from ..terminal import ends_at_pager, log_text, printed
from . import bgp_ls, frr_ted, ietf_isis, isis, ospf
from .lines import read_lines

_JSON_READERS = (
    (frr_ted.SIGN, frr_ted.read),
    (bgp_ls.SIGN, bgp_ls.read),
    (ietf_isis.SIGN, ietf_isis.read),
)
_DIALECTS = (*isis.DIALECTS, *ospf.DIALECTS)
# A log may start with a router's whole configuration.
_SEARCHED = 2_000_000
_JSON_START = re.compile(r'^ *\{\s*"', re.MULTILINE)


def read_dump(document: Document) -> Dump | None:
    """None if the file is not router output."""
    raw = log_text(document)
    start = printed(raw[:_SEARCHED])
    for sign, read in _JSON_READERS:
        if sign.search(start) and _JSON_START.search(start):
            return read(parse_json(_without_prompts(printed(raw))))
    head = re.sub(r"\n\s*", "\n", start.lstrip()[:20_000])
    if isis.SIGN.search(start) or ospf.SIGN.search(start):
        dump = read_lines(printed(raw), _DIALECTS)
        if ends_at_pager(raw):
            dump.warnings.append("the dump is cut short: it ends where the pager waited for a key.")
        if dump.formats:
            return dump
    if is_router_output(head):
        raise wrong_output("this is router output, but not a detailed link-state database", head)
    return None


def _without_prompts(text: str) -> str:
    """The lines before the JSON are left empty, so that errors name the right line."""
    start = found.start() if (found := _JSON_START.search(text)) else 0
    return "\n" * text.count("\n", 0, start) + text[start : text.rfind("}") + 1 or None]
