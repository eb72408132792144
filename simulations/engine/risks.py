"""Risks, written `link:ID`, `node:ID` or `srlg:ID`, and the links that each takes down."""

from collections.abc import Callable, Iterable
from difflib import get_close_matches

from .errors import InputError
from .network import Network

__all__ = [
    "KIND_WORDS",
    "RISK_KINDS",
    "can_fail",
    "check_risk",
    "describe_risks",
    "kind_of",
    "links_by_risk",
]


RISK_KINDS = ("link", "node", "srlg")
KIND_WORDS = {"link": "link", "node": "node", "srlg": "SRLG"}


def links_by_risk(network: Network) -> dict[str, list[str]]:
    """Every risk, links first, then nodes, then SRLGs. A no-risk link's own risk is empty."""
    cut = {f"link:{link.id}": [] if link.no_risk else [link.id] for link in network.links}
    cut |= {f"node:{node.id}": [] for node in network.nodes}
    for link in network.links:
        cut[f"node:{link.source}"].append(link.id)
        cut[f"node:{link.target}"].append(link.id)
    return cut | {f"srlg:{name}": list(links) for name, links in network.srlgs.items()}


def kind_of(risk: str) -> str:
    return risk.partition(":")[0]


def describe_risks(
    network: Network, risks: Iterable[str], written: Callable[[str], str] = str
) -> str:
    """A sequence of faults for people to read. `written` may shorten each name."""

    def describe(risk: str) -> str:
        kind, _, name = risk.partition(":")
        words = f"{KIND_WORDS[kind]} {written(name)}"
        if kind == "link":
            link = network.links[network.link_index[name]]
            # An id such as `e12` says nothing about where the link is.
            if link.source not in name or link.target not in name:
                words += f" ({written(link.source)} – {written(link.target)})"
        return words

    return ", then ".join(map(describe, risks))


def describe_direction(
    network: Network, direction: int, written: Callable[[str], str] = str
) -> str:
    """`2l` is link `l` forward, and `2l + 1` its reverse. A parallel link is also named."""
    link = network.links[direction // 2]
    ends = (link.target, link.source) if direction % 2 else (link.source, link.target)
    twins = sum({other.source, other.target} == set(ends) for other in network.links)
    return " → ".join(map(written, ends)) + f" ({written(link.id)})" * (twins > 1)


def can_fail(network: Network, kinds: tuple[str, ...]) -> bool:
    """Whether anything of these kinds is there to be protected against."""
    return any(links for risk, links in links_by_risk(network).items() if kind_of(risk) in kinds)


def check_risk(network: Network, risk: str) -> None:
    """Refuse a risk that is misspelt, or that cannot fail in this network."""
    kind, colon, name = risk.partition(":")
    if not colon or kind not in RISK_KINDS:
        raise InputError(f"risk {risk!r}: write it as link:ID, node:ID or srlg:ID")
    known = {"link": network.link_index, "node": network.node_index, "srlg": network.srlgs}[kind]
    assert isinstance(known, dict)
    if name not in known:
        close = get_close_matches(name, known, n=1)
        hint = f"; did you mean {kind}:{close[0]}?" if close else ""
        raise InputError(f"risk {risk!r}: the network has no {kind} {name!r}{hint}")
    if kind == "link" and network.links[network.link_index[name]].no_risk:
        raise InputError(f"risk {risk!r}: this is a no-risk link, which never fails by itself")
