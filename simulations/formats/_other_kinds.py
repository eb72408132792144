"""Names the kinds of file that people try, and that cannot be read."""

import re

from simulations.engine.errors import InputError

_READ = (
    "Tables (CSV, .xlsx, .xls, .ods), GraphML, GML, JSON graphs, routers' link-state databases and "
    "the files of SNDlib, pyNTM, Net2Plan, REPETITA and GNPy can, also in a .zip or .gz"
)
_BINARY = {
    "a PDF": rb"%PDF-",
    "an image": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a",
    "an SQLite database": rb"SQLite format 3",
    "a Parquet file": rb"PAR1\x15",
    "a tar archive": rb"(?s:.{257})ustar[\0 ]",
    "another kind of archive": rb"7z\xbc\xaf|Rar!\x1a|\xfd7zXZ|BZh\d1AY|\x28\xb5\x2f\xfd|\x1f\x8b",
}
_TEXT = {
    "Graphviz DOT": r"(?im)^(strict +)?(di)?graph\b[^\n{,;]{0,200}\s?\{",
    "a Mermaid diagram": r"(?m)^(graph|flowchart) +(TD|TB|BT|LR|RL);?$",
    "a Pajek network": r"(?im)^\*vertices +\d",
    "SQL": r"(?im)^(create table|insert into) [^\n]{1,200}(\(|values)",
    "program code": r"(?m)\A#!/|^(import [\w.]+( as \w+)?$|from [\w.]+ import |def \w+\()",
    "an INI or TOML file": r"(?m)^\[\[?[\w. \"-]+\]\]?\n[\w.-]+ *= ",
}
_YAML_LINE = re.compile(r"""---|- .*|["']?[\w./ -]{1,80}["']?:( .*)?""")


def refuse_other_binary(data: bytes) -> None:
    for kind, signature in _BINARY.items():
        if re.match(signature, data):
            raise _refusal(kind)


def refuse_other_text(head: str) -> None:
    """`head` is the start of the text, without indents."""
    for kind, pattern in _TEXT.items():
        if re.search(pattern, head):
            raise _refusal(kind)
    lines = [line.rstrip() for line in head.splitlines()[:100] if not line.startswith("#")]
    has_block = any(line.endswith(":") for line in lines)
    if has_block and 10 * sum(bool(_YAML_LINE.fullmatch(line)) for line in lines) > 8 * len(lines):
        raise _refusal("YAML")


def _refusal(kind: str) -> InputError:
    return InputError(f"this seems to be {kind}, which cannot be read. {_READ}.")
