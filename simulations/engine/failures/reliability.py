"""How often each link, node and SRLG fails, and how long its repair takes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from math import inf
from typing import NamedTuple

from ..errors import InputError
from ..geography import link_lengths
from ..network import Network, check_quantity
from ..risks import check_risk

__all__ = ["HOURS_A_YEAR", "Rates", "Reliability"]


HOURS_A_YEAR = 8766


class Rates(NamedTuple):
    mtbf_hours: float
    """The mean time up between two failures."""
    mttr_hours: float

    @property
    def unavailability(self) -> float:
        return self.mttr_hours / (self.mtbf_hours + self.mttr_hours)


@dataclass(frozen=True, kw_only=True)
class Reliability:
    """The defaults are round planning figures, not measurements of any network."""

    km_per_cut: float = 1000
    """The length of cable that is cut once a year."""
    cable_mttr_hours: float = 12
    node_mtbf_hours: float = 500_000
    node_mttr_hours: float = 2
    default_km: float = 100
    """For a link with neither a length nor coordinates."""
    srlg_share: float = 0.1
    """The stretch that an SRLG's links have in common, as a fraction of the shortest of them."""
    given: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """MTBF and MTTR in hours by risk, in place of what the figures above would give."""

    def __post_init__(self) -> None:
        for figure in fields(self)[:-1]:
            check_quantity(getattr(self, figure.name), figure.name.replace("_", " "))
        if self.srlg_share > 1:
            raise InputError("srlg share: must be at most 1 (100%)")
        for risk, (mtbf, mttr) in self.given.items():
            check_quantity(mtbf, f"{risk}: MTBF")
            check_quantity(mttr, f"{risk}: MTTR", may_be_zero=True)

    def rates(self, network: Network) -> dict[str, Rates]:
        """For every risk that can fail."""
        lengths = {
            link.id: self.default_km if km is None else km
            for link, km in zip(network.links, link_lengths(network), strict=True)
        }
        rates = {f"link:{k.id}": self._cable(lengths[k.id]) for k in network.links if not k.no_risk}
        node_rates = Rates(self.node_mtbf_hours, self.node_mttr_hours)
        rates |= {f"node:{node.id}": node_rates for node in network.nodes}
        for name, links in network.srlgs.items():
            rates[f"srlg:{name}"] = self._cable(
                self.srlg_share * min(map(lengths.__getitem__, links))
            )
        for risk, given in self.given.items():
            check_risk(network, risk)
            rates[risk] = Rates(*given)
        return rates

    def _cable(self, km: float) -> Rates:
        return Rates(HOURS_A_YEAR * self.km_per_cut / km if km else inf, self.cable_mttr_hours)

    def assumptions(self, network: Network) -> list[str]:
        """In words, to be shown beside any figure that rests on them."""
        lengths = zip(network.links, link_lengths(network), strict=True)
        unstated = [km for link, km in lengths if link.km is None]
        unknown = unstated.count(None)
        sentences = [
            f"Cable is cut once a year for each {self.km_per_cut:,g} km, and is repaired in "
            f"{self.cable_mttr_hours:g} hours.",
            f"A node fails every {self.node_mtbf_hours:,.0f} hours, and is repaired in "
            f"{self.node_mttr_hours:g} hours. A demand is down while one of its end nodes is.",
        ]
        if network.srlgs:
            sentences.append(
                f"An SRLG fails like a cable {self.srlg_share:.0%} as long as its shortest link."
            )
        if measured := len(unstated) - unknown:
            sentences.append(
                f"Links with no stated length ({measured:,}) run straight between their ends."
            )
        if unknown:
            sentences.append(
                f"Links with no length or coordinates ({unknown:,}) run {self.default_km:,g} km."
            )
        if self.given:
            sentences.append(f"Risks with their own MTBF and MTTR: {len(self.given):,}.")
        return [*sentences, "Failures are independent, and switching to a backup takes no time."]
