"""Turns how each failure leaves the network into findings."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..failures.model import Flags, Reals
from ._baseline import Baseline, Earlier
from ._situation import Aftermath, Situation, exceeds
from ._verdict import Finding

MOST_FINDINGS, MOST_DEMANDS = 500, 50


def tidy(value: float) -> float:
    return float(f"{value:.12g}")


class Examiner:
    """What is found with nothing failed is not repeated for each failure that leaves it so.

    Each phase is held against the same phase of the baseline: an overload or a loss that
    convergence used to end must not hide one that lasts.
    """

    def __init__(self, now: Situation, baseline: Baseline | None, limit: float) -> None:
        self._now, self._baseline, self._limit = now, baseline, limit
        self._findings: list[Finding] = []
        self.count = self.tolerated = 0
        self.intact = now.after(None)
        self._found_full = np.zeros(self.intact.utilization.shape, np.bool_)
        self._found_lost = np.zeros(self.intact.lost.shape, np.bool_)
        self._judge(None, self.intact)

    def examine(self, failure: str) -> None:
        self._judge(failure, self._now.after(failure))
        if len(self._findings) > 4 * MOST_FINDINGS:
            self._findings = self.worst_findings()

    def worst_findings(self) -> list[Finding]:
        def rank(found: Finding) -> tuple[bool, bool, float]:
            size = found.lost_bandwidth or found.utilization or 0
            return found.failure is not None, found.kind != "loss", -size

        return sorted(self._findings, key=rank)[:MOST_FINDINGS]

    def with_users(self, finding: Finding) -> Finding:
        """Left until the worst findings are known, as it takes a pass over all the demands."""
        if finding.demands:
            return finding
        found, phases = self._now.after(finding.failure), self._now.model.phases
        direction = finding.direction_in(self._now.network)
        fullest = found.utilization[:, direction].argmax()
        phase = phases.index(finding.phase) if finding.phase else fullest
        return self._naming(finding, found.traffic_on(direction)[phase])

    def _judge(self, failure: str | None, found: Aftermath) -> None:
        earlier = self._baseline.under(failure) if self._baseline else None
        findings = [*self._loss(failure, found, earlier), *self._overloads(failure, found, earlier)]
        self._findings += findings
        self.count += len(findings)

    def _loss(
        self, failure: str | None, found: Aftermath, earlier: Earlier | None
    ) -> Iterator[Finding]:
        is_bad = found.lost > 0
        is_further = exceeds(found.lost, self.intact.lost) if failure else is_bad
        if earlier and self._baseline:
            is_worse = exceeds(self._baseline.by_flow(found), earlier.lost)
            is_bad = is_bad & is_worse[:, self._baseline.flow_of]
        is_bad = is_bad & (is_further | ~self._found_lost)
        if not is_bad.any():
            self.tolerated += bool(is_further.any())
            return
        if failure is None:
            self._found_lost = is_bad
        # The figures are those of the demands that are named, or of their flows.
        lost = found.lost * is_bad
        at, phase = self._worst_phase(lost.sum(axis=1), lost.max(axis=1) > 0)
        finding = Finding(
            kind="loss", failure=failure, phase=phase, lost_bandwidth=tidy(lost[at].sum())
        )
        if earlier and self._baseline:
            flows = np.unique(self._baseline.flow_of[is_bad[at]])
            finding = replace(finding, baseline=tidy(earlier.lost[at, flows].sum()))
        yield self._naming(finding, lost.max(axis=0))

    def _overloads(
        self, failure: str | None, found: Aftermath, earlier: Earlier | None
    ) -> Iterator[Finding]:
        shares = found.utilization
        is_bad = exceeds(shares, self._limit)
        is_further = is_bad & exceeds(shares, self.intact.utilization) if failure else is_bad
        victims = {}
        if earlier:
            is_bad = is_bad & exceeds(shares, earlier.utilization)
            victims = self._new_victims(found, earlier, ~is_bad.any(axis=0))
            for direction, amounts in victims.items():
                is_bad[:, direction] = amounts.any(axis=1)
        is_new = (is_bad & (is_further | ~self._found_full)).any(axis=0)
        self.tolerated += int((is_further.any(axis=0) & ~is_new).sum())
        if failure is None:
            self._found_full = is_bad
        for direction in np.flatnonzero(is_new).tolist():
            link = self._now.network.links[direction // 2]
            source, target = (link.source, link.target)[:: -1 if direction % 2 else 1]
            at, phase = self._worst_phase(shares[:, direction], is_bad[:, direction])
            finding = Finding(
                kind="overload",
                failure=failure,
                link=link.id,
                source=source,
                target=target,
                phase=phase,
                utilization=tidy(shares[at, direction]),
                baseline=tidy(earlier.utilization[at, direction]) if earlier else None,
            )
            yield self._naming(finding, victims[direction][at]) if direction in victims else finding

    def _new_victims(self, found: Aftermath, earlier: Earlier, among: Flags) -> dict[int, Reals]:
        """By congested direction, then phase and demand: traffic that met no congestion before."""
        limit = max(self._limit, 1)
        is_congested = exceeds(found.utilization, limit) & among
        if not (self._baseline and is_congested.any()):
            return {}
        crossing = found.crossing(is_congested)
        is_new = crossing & earlier.spared(limit)[:, self._baseline.flow_of[: crossing.shape[1]]]
        if not is_new.any():
            return {}
        on_each = {
            at: found.traffic_on(at) * is_new * is_congested[:, [at]]
            for at in np.flatnonzero(is_congested.any(axis=0)).tolist()
        }
        return {at: amounts for at, amounts in on_each.items() if amounts.any()}

    def _worst_phase(self, sizes: Reals, is_bad: Flags) -> tuple[int, str | None]:
        """Its row, and its name unless the finding holds in every phase."""
        at = int((sizes * is_bad).argmax())
        return at, None if is_bad.all() else self._now.model.phases[at]

    def _naming(self, finding: Finding, amounts: Reals) -> Finding:
        places = np.flatnonzero(amounts > 0)
        largest = places[np.argsort(-amounts[places], kind="stable")[:MOST_DEMANDS]]
        names = tuple(self._now.demands[at].id for at in largest)
        return replace(finding, demands=names, demand_count=len(places))
