"""A fix in words and tables, for pages, commands and reports alike."""

from collections.abc import Iterator
from math import floor

from ..engine.figures import format_number, format_share
from ..engine.limits import is_overloaded
from ..engine.network import Network
from ..engine.risks import describe_direction, describe_risks
from ..engine.tuning import MetricChange, Option, Options, Peak, Tuning
from ..engine.wording import counted, listed
from ._facts.table import Table

__all__: list[str] = []

OPTION_TITLES = {
    "as-it-is": "As it is",
    "tuned": "Tuned metrics",
    "reserved": "Reserved tunnels",
    "bought": "Bought capacity",
}
_AT_THE_BOUND = 1.0002
# Past this, a bound only reflects the trace of capacity that it gives to links that have none.
_HIGHEST_BOUND = 1_000
_REPAIRS_NAMED = 3


def options_table(options: Options, network: Network) -> Table:
    unit, total = network.unit, format_number(options.total_demand)
    headers = ["Option", "Worst utilization", f"Traffic lost ({unit})", "Recovery (ms)", "Effort"]
    rows = [
        (
            f"{OPTION_TITLES[row.kind]} ({row.strategy})",
            format_share(row.utilization),
            row.lost,
            None if row.recovery_ms is None else round(row.recovery_ms),
            _effort(row, options, unit),
        )
        for row in options.rows
    ]
    note = [
        f"Each figure is for the worst single failure. Of {total} {unit}, a demand counts as lost "
        "if any of it is dropped or crosses a link past its capacity, unless its own end has "
        "failed. Recovery times are estimates."
    ]
    as_it_is, tuned, reserved, bought = options.rows
    if reserved.refused > as_it_is.refused:
        note.append(
            f"{reserved.strategy} keeps within the capacity by refusing "
            f"{format_number(reserved.refused)} {unit} outright, which counts as lost."
        )
    if tuned.metrics_changed and 0 < options.modules_after_tuning < bought.modules:
        modules = counted(options.modules_after_tuning, "module")
        note.append(f"With the tuned metrics, {modules} would be enough.")
    if bought.lost:
        note.append("What is lost even with more capacity has no path, or no repair.")
    return Table("Options", headers, rows, " ".join(note))


def _effort(row: Option, options: Options, unit: str) -> str:
    if row.modules:
        links, size = counted(len(options.upgrades), "link"), format_number(options.module)
        return f"{counted(row.modules, 'module')} of {size} {unit} on {links}"
    if row.metrics_changed:
        return f"{counted(row.metrics_changed, 'metric')} changed"
    return counted(row.tunnels, "tunnel") if row.tunnels else "none"


def bought_table(options: Options, network: Network) -> Table:
    unit, links = network.unit, network.links
    return Table(
        "Bought capacity",
        ["Link", "From", "To", f"Now ({unit})", "Modules", f"After ({unit})"],
        [
            (link.id, link.source, link.target, link.capacity, up.modules, up.capacity_after)
            for up in options.upgrades
            for link in [links[network.link_index[up.id]]]
        ],
        f"With the metrics as they are. A module adds {format_number(options.module)} {unit} each "
        "way.",
    )


def changes_table(tuning: Tuning) -> Table:
    rows = [
        (
            *(step, change.link, f"{change.source} – {change.target}"),
            *(_old_metric(change), change.after, format_share(change.utilization)),
        )
        for step, change in enumerate(tuning.changes, start=1)
    ]
    note = (
        f"Make them in this order, at both ends of each link. The worst utilization starts at "
        f"{format_share(tuning.before)}."
    )
    headers = ["Step", "Link", "Between", "Metric now", "New metric", "Worst utilization after"]
    return Table("Metric changes", headers, rows, note)


def _old_metric(change: MetricChange) -> str | float:
    if change.before == change.reverse_before:
        return change.before
    return f"{change.before:,.12g} out, {change.reverse_before:,.12g} back"


def lost_repairs_table(tuning: Tuning) -> Table:
    rows = [
        (lost.plr, lost.destination, "no repair" if lost.is_gone else "leaves a node or SRLG")
        for lost in tuning.lost_repairs
    ]
    note = f"The first {len(rows):,}." if tuning.lost_repair_count > len(rows) else ""
    return Table("Repairs that are lost", ["Router", "Destination", "Then"], rows, note)


def peak_in_words(peak: Peak, network: Network) -> str:
    where = describe_direction(network, peak.direction)
    return f"{format_share(peak.utilization)}, on {where} {_when(peak.risk, network)}"


def _when(risk: str | None, network: Network) -> str:
    return f"when {describe_risks(network, [risk])} fails" if risk else "with nothing failed"


def format_bound(bound: float) -> str:
    """Rounded down, so that it stays a bound, but for the millionth that its solver leaves."""
    if is_overloaded(bound) and bound < 1.01:
        return "just over 100%"
    bound = min(bound, _HIGHEST_BOUND)
    return format_share(floor(100 * bound * (1 + 1e-6)) / 100)


def outcome_in_words(tuning: Tuning, network: Network) -> Iterator[str]:
    before, after = tuning.peak_before, tuning.peak_after
    yield f"The worst utilization is {peak_in_words(before, network)}."
    if not tuning.changes:
        yield "No change of metrics that was tried lowers it."
        return
    changed = counted(len(tuning.changes), "metric")
    yield f"With {changed} changed it is {peak_in_words(after, network)}."
    was, now = format_share(before.normal), format_share(after.normal)
    moves = f"stays at {was}" if was == now else f"goes from {was} to {now}"
    yield f"With nothing failed, the fullest link {moves}."
    if (delay := tuning.delay_growth) and delay.after_ms - delay.before_ms >= 0.05:
        yield (
            f"The delay that grows most is from {delay.source} to {delay.target}: "
            f"{delay.before_ms:,.1f} ms becomes {delay.after_ms:,.1f} ms."
        )


def bound_in_words(tuning: Tuning, network: Network) -> Iterator[str]:
    bound = format_bound(tuning.lower_bound)
    if tuning.needs_capacity:
        over = listed([describe_direction(network, way) for way in tuning.bottleneck])
        yield (
            f"Metrics cannot fix this, so capacity must be bought: "
            f"{_when(tuning.bound_risk, network)}, any routing fills some link to {bound} or "
            f"more. The bottleneck is at {over}."
        )
    if tuning.after <= tuning.lower_bound * _AT_THE_BOUND:
        yield "It is proved that no metrics do better."
    elif not tuning.needs_capacity:
        yield f"It is proved that no metrics, however many change, get below {bound}."
        if is_overloaded(tuning.after):
            yield (
                "That does not rule out a fix by metrics, but none was found: allow more changes "
                "or more time, or take another option."
            )
    if not tuning.is_bound_exact:
        yield "The time ran out on that bound, so a higher one may hold."


def cautions(tuning: Tuning) -> Iterator[str]:
    steps = list(enumerate(tuning.changes, start=1))
    if worse := [step for step, change in steps if change.is_worse]:
        peak = format_share(max(change.utilization for change in tuning.changes))
        by = ", by under 1%" if peak == format_share(tuning.before) else f", at up to {peak}"
        yield (
            f"After {_steps(worse)} the network is worse off than at the start{by}. "
            "Go on to the next step without a pause."
        )
    if dropping := [step for step, change in steps if change.drops_more]:
        yield f"After {_steps(dropping)}, some failure drops more traffic than at the start."
    if count := tuning.lost_repair_count:
        named = [f"{r.plr} towards {r.destination}" for r in tuning.lost_repairs[:_REPAIRS_NAMED]]
        named += [f"{count - len(named):,} more"] * (count > len(named))
        yield (
            f"{counted(count, 'repair')} {'is' if count == 1 else 'are'} lost, or no longer "
            f"avoid{'s' * (count == 1)} every risk: {listed(named)}. No failure drops more traffic "
            "than it did, though other demands may bear it."
        )


def _steps(numbers: list[int]) -> str:
    return f"step{'s' * (len(numbers) > 1)} {listed(list(map(str, numbers)))}"
