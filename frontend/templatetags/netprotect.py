"""Filters that every template has."""

from django import template

from simulations.engine.figures import format_number, format_share
from simulations.engine.network import Network
from simulations.engine.risks import KIND_WORDS, describe_risks
from simulations.engine.strategies import ALL_STRATEGIES
from simulations.engine.wording import counted, listed
from simulations.models import Run
from simulations.storage import store
from simulations.version import VERSION

register = template.Library()
register.filter(counted)
register.filter("share", format_share)

_WORDS = {
    "no_route": "the topology has no route",
    "no_bandwidth": "not enough bandwidth",
    "search_limit": "the search reached its limit",
    "recovered": "Recovered",
    "lost_no_path": "No path",
    "lost_no_bandwidth": "No bandwidth",
    "preempted": "Preempted",
    "endpoint_down": "End node down",
}
_ROUTED_WORDS = {
    "no_route": "some of it is dropped",
    "no_bandwidth": "it crosses a congested link",
    "lost_no_path": "Dropped",
    "lost_no_bandwidth": "Congested",
}


@register.filter
def number(value: float | None) -> str:
    return "–" if value is None else format_number(value)


@register.filter
def percent(fraction: float) -> str:
    return f"{format_number(round(100 * fraction, 10))}%"


@register.filter
def in_words(code: str | None, scope: str = "") -> str:
    """`scope` is the plan's."""
    return (_WORDS | _ROUTED_WORDS if scope == "routed" else _WORDS).get(code or "", code or "")


@register.filter
def risk(name: str, network: Network) -> str:
    return describe_risks(network, [name])


@register.filter
def strategy_title(name: str) -> str:
    return ALL_STRATEGIES[name].title if name in ALL_STRATEGIES else name


@register.filter
def sentence(text: object) -> str:
    """A message of the engine's, which may begin with a file's name, so its case is kept."""
    return str(text) if str(text).endswith((".", "?")) else f"{text}."


@register.filter
def is_check_with_findings(run: Run) -> bool:
    is_finished = run.kind == Run.Kind.CHECK and run.state == Run.State.DONE
    return is_finished and not store.findings_of(run)["passed"]


@register.simple_tag
def product_version() -> str:
    return VERSION


@register.filter
def signed(value: float, decimals: int) -> str:
    return f"{value:+,.{decimals}f}"


@register.filter
def kinds_in_words(kinds: tuple[str, ...]) -> str:
    return listed([KIND_WORDS[kind] for kind in kinds])


@register.filter
def role_in_words(role: str) -> str:
    words = {"srlgs": "SRLGs", "matrix": "a demand matrix", "ignore": "nothing", "km": "length"}
    words |= {"lon": "longitude", "lat": "latitude", "sid": "node SID", "lan": "LAN"}
    words |= {"interfaces": "details of links", "delay_ms": "delay", "rsvp_enabled": "RSVP enabled"}
    words |= {"load": "traffic out", "reverse_load": "traffic in", "reservable": "reservable share"}
    return words.get(role, role.replace("_", " "))
