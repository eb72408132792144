"""FRRouting, which has no RSVP-TE."""

from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar

from .._orders import Igp, Metric
from .dialect import MetricDialect


class Frr(MetricDialect):
    title, suffix, comment = "FRR", ".conf", "!"
    notes = ("Load a file with vtysh -f FILE, and keep it with write memory.",)
    needs: ClassVar[Mapping[str, tuple[str, ...]]] = {"isis": (), "ospf": ()}
    confuses_parallel_links = ("isis",)

    def metrics(self, metrics: Sequence[Metric], igp: Igp) -> Iterator[str]:
        level = f" level-{igp.level}" if igp.level else ""
        statement = f"isis metric{level}" if igp.protocol == "isis" else "ip ospf cost"
        for interface, value, about in metrics:
            yield from (f"! {about}", f"interface {interface}", f" {statement} {value}", "exit")
