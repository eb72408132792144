"""Large documents as compressed JSON, which SQLite and PostgreSQL give back exactly as it was."""

import json
import zlib
from typing import Any


def pack(document: object) -> bytes:
    return zlib.compress(json.dumps(document, separators=(",", ":"), allow_nan=False).encode(), 1)


def unpack(data: bytes | memoryview) -> Any:
    return json.loads(zlib.decompress(data))
