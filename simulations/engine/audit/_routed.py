"""Checks a routed plan's loads and statuses against shortest paths of the audit's own."""

import random
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ._document import Unsound
from ._forwarding import Flags, Forwarding, Reals
from ._routers import UNUSABLE, Routers

_STRATEGIES = ("igp", "lfa", "ti-lfa", "auto-bypass")
_SIDES = ("forward", "reverse")
# Failures times targets times directions: a few seconds.
_WORK, _FEWEST_FAILURES = 25_000_000, 4
_OVERHEAD, _SLOWER_WITH_REPAIRS = 4, 3
_CLOSE = 1e-8
_FINEST_SCALE, _NEAR_OVERFLOW = 1e12, 1e13


class RoutedAudit:
    def __init__(self, plan: Mapping[str, Any]) -> None:
        if plan["strategy"] not in _STRATEGIES:
            raise Unsound(f"the audit does not know the routed strategy {plan['strategy']!r}")
        self._links, self._demands = plan["network"]["links"], plan["demands"]
        if [link["id"] for link in self._links] != [entry["id"] for entry in plan["links"]]:
            raise Unsound("the plan does not list each link of its network once")
        _check_rounding(plan)
        self._routers = routers = Routers(plan)
        self._phases = (True,) if plan["strategy"] == "igp" else (False, True)
        self._sides = [entry[side] for entry in plan["links"] for side in _SIDES]
        self._causes = [
            entry.get("sized_by", {}).get(side, ()) for entry in plan["links"] for side in _SIDES
        ]
        self._capacity = np.array(
            [
                c
                for k in self._links
                for c in (k["capacity"], k.get("reverse_capacity", k["capacity"]))
            ],
            float,
        )
        self._source, self._target = (
            np.array([routers.place[demand[end]] for demand in self._demands], int)
            for end in ("source", "target")
        )
        bandwidth = np.array([demand["bandwidth"] for demand in self._demands], float)
        self._is_carried = np.isfinite(routers.distance[self._target, self._source])
        self.carried = int(self._is_carried.sum())
        ends = self._source, self._target
        self._forwarding = Forwarding(routers, self._capacity, *ends, bandwidth)
        kinds = plan["settings"]["risks"]
        self._order = _in_plan_order(plan["network"])
        self.all_risks = [r for r in self._order if r[:4] in kinds and routers.cuts.get(r)]
        self.risks = self._sample()

    def _sample(self) -> list[str]:
        """All, or those behind the fullest links and some at random."""
        # Only the targets whose traffic a failure cuts are routed again. Repairs are slower.
        each = (self._forwarding.targets_on_a_link() + _OVERHEAD) * len(self._sides)
        each = each * _SLOWER_WITH_REPAIRS ** (len(self._phases) - 1) + len(self._demands)
        count = max(int(_WORK / each), _FEWEST_FAILURES)
        if count >= len(self.all_risks):
            return self.all_risks
        fullest = np.argsort(
            -self._claimed("primary", "shared") / np.maximum(self._capacity, 1e-99)
        )
        worst = dict.fromkeys(r for at in fullest for r in self._causes[at] if r in self.all_risks)
        drawn = random.Random(0).sample(self.all_risks, count)
        return list(dict.fromkeys([*list(worst)[: count // 2], *drawn]))[:count]

    def _claimed(self, *parts: str) -> Reals:
        return np.array([sum(side[part] for part in parts) for side in self._sides], float)

    def findings(self) -> Iterator[str]:
        normal, congested = self._play(None, (True,))
        yield from self._differences(normal, self._claimed("primary"), "normally carries", True)
        parts = self._claimed("primary", "dedicated", "shared", "free")
        noise = _CLOSE * self._claimed("primary", "shared")
        for at in np.flatnonzero(abs(parts - self._capacity) > _CLOSE * self._capacity + noise):
            yield f"{self._direction(at)} has parts that do not add up to its capacity"
        listed: dict[str, list[int]] = {}
        for index, demand in enumerate(self._demands):
            for risk in demand["exposed"]:
                listed.setdefault(risk, []).append(index)
        for risk in sorted(listed.keys() - set(self.all_risks)):
            yield f"{self._demand(listed[risk][0])} lists {risk}, but the plan has no such failure"
        counts = np.array([demand["exposed_count"] for demand in self._demands], int)
        # A list that is cut short says nothing of the risks after its last.
        horizon = np.array([self._horizon(demand) for demand in self._demands])
        worst, found = normal, np.zeros(len(counts), int)
        claimed = self._claimed("primary", "shared")
        for risk in self.risks:
            load, is_exposed = self._play(risk, self._phases)
            worst, found = np.maximum(worst, load), found + is_exposed
            is_named = np.array([risk in causes for causes in self._causes])
            yield from self._differences(
                np.where(is_named, load, claimed), claimed, f"under {risk} carries", True
            )
            is_listed = np.zeros(len(counts), np.bool_)
            is_listed[listed.get(risk, [])] = True
            for at in np.flatnonzero(is_exposed & ~is_listed & (self._order[risk] <= horizon)):
                yield f"{self._demand(at)} is cut or congested by {risk}, which it does not list"
            for at in np.flatnonzero(is_listed & ~is_exposed):
                yield f"{self._demand(at)} lists {risk} as exposed, but survives it"
        is_whole = len(self.risks) == len(self.all_risks)
        yield from self._differences(worst, claimed, "at worst carries", is_whole)
        for at in np.flatnonzero((found > counts) | (is_whole & (found < counts))):
            yield f"{self._demand(at)} counts {counts[at]} exposures, but {found[at]} were found"
        yield from self._statuses(congested | (counts > 0))

    def _horizon(self, demand: Mapping[str, Any]) -> int:
        if len(demand["exposed"]) >= demand["exposed_count"]:
            return len(self._order)
        return max((self._order.get(risk, -1) for risk in demand["exposed"]), default=-1)

    def _play(self, risk: str | None, phases: tuple[bool, ...]) -> tuple[Reals, Flags]:
        """The higher load of the phases and, by demand, whether it is dropped or congested."""
        failed = self._routers.place[risk[5:]] if risk and risk.startswith("node:") else -1
        is_sent = self._is_carried & (self._source != failed) & (self._target != failed)
        down = self._routers.cuts[risk] if risk else set()
        played = [self._forwarding.play(is_sent, down, converged=phase) for phase in phases]
        loads, suffers = zip(*played, strict=True)
        return np.max(loads, axis=0), np.any(suffers, axis=0)

    def _differences(self, found: Reals, claimed: Reals, verb: str, exact: bool) -> Iterator[str]:
        noise = _CLOSE * (found + found.mean() / 100)
        for at in np.flatnonzero((found - claimed > noise) | (exact & (claimed - found > noise))):
            yield f"{self._direction(at)} {verb} {found[at]:.12g}, not {claimed[at]:.12g}"

    def _statuses(self, falls_short: Flags) -> Iterator[str]:
        for at, demand in enumerate(self._demands):
            truth = "exposed" if falls_short[at] else "protected"
            truth = truth if self._is_carried[at] else "rejected"
            if demand["status"] not in (
                ("partial", "unprotected") if truth == "exposed" else (truth,)
            ):
                yield f"{self._demand(at)} is marked {demand['status']}, but is {truth}"

    def _direction(self, number: int | np.intp) -> str:
        return f"link {self._links[number // 2]['id']!r} ({_SIDES[number % 2]})"

    def _demand(self, place: int | np.intp) -> str:
        return f"demand {self._demands[place]['id']!r}"


def _check_rounding(plan: Mapping[str, Any]) -> None:
    """Coarser metrics would tie where the routers' do not. Only overflow excuses them."""
    links, scale = plan["network"]["links"], 10.0 ** plan["metric_decimals"]
    metrics = [
        (link["id"], side, metric)
        for link in links
        for side, key in zip(_SIDES, ("metric", "reverse_metric"), strict=True)
        if (metric := link.get(key, link.get("metric", 1))) != UNUSABLE
    ]
    longest = len(plan["network"]["nodes"]) * max([1, *(metric for _, _, metric in metrics)])
    if scale >= _FINEST_SCALE or longest * scale >= _NEAR_OVERFLOW:
        return
    for name, side, metric in metrics:
        if abs(metric * scale - round(metric * scale)) > 1e-12 * metric * scale:
            raise Unsound(
                f"link {name!r} ({side}) has the metric {metric}, which the plan rounds to "
                f"{plan['metric_decimals']} decimals"
            )


def _in_plan_order(network: Mapping[str, Any]) -> dict[str, int]:
    names = [f"link:{link['id']}" for link in network["links"]]
    names += [f"node:{node['id']}" for node in network["nodes"]]
    names += [f"srlg:{name}" for link in network["links"] for name in link.get("srlgs", ())]
    return {name: place for place, name in enumerate(dict.fromkeys(names))}
