"""Link-state databases as routers print them. docs/routers.md describes what is read.

A reader in `readers` turns one file into a `Dump` of what each router advertises, and `assembly`
makes one `Draft` of all the dumps.
"""

from .assembly import assemble_dumps
from .commands import ROUTER_COMMANDS
from .overlay import lay_over
from .readers import read_dump
from .records import Dump

__all__ = ["ROUTER_COMMANDS", "Dump", "assemble_dumps", "lay_over", "read_dump"]
