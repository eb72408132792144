"""Reading a router's database of 2,000 routers, as each vendor prints it."""

from time import process_time

from simulations.formats import Source, read_sources
from tests.routers.printing import every_form, random_network

from ._timing import report

ROUTERS = 2_000


def main() -> None:
    network = random_network(0, size=ROUTERS)
    for form, text in every_form(network).items():
        source, started = Source("dump", text.encode()), process_time()
        found = read_sources([source]).network
        seconds = process_time() - started
        what = f"{form}: {len(found.nodes):,} routers, {len(found.links):,} links"
        measured = f"{seconds:.1f} s for {len(text) / 1e6:.1f} MB"
        assert len(found.links) == len(network.links)
        report(what, measured)
