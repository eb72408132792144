"""One bypass for each outgoing link and merge point."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from .local import Local


@dataclass
class Bypass:
    path: list = field(default_factory=list)
    path_before: dict = field(default_factory=dict)
    """By each way that it serves: where it ran until that one joined."""
    under: dict = field(default_factory=dict)
    """By way: what that one adds under each risk."""
    load: Counter = field(default_factory=Counter)
    bandwidth: int = 0


class Facility(Local):
    strategies = ("kini-facility", "fbc", "npp")

    def __init__(self, network, settings, strategy):
        super().__init__(network, settings, strategy)
        self.bypasses = defaultdict(Bypass)
        self.longest = len(self.graph) * max(self.metric.values())

    def primary_cost(self, hop, room):
        return 1 if self.settings.unlimited_primaries else 1 / room

    def protect(self, way, position):
        hop = way.primary[position]
        risks, targets = self.choose_risks(way, position, self.risks[hop], nearest=True)
        under = Counter(
            {
                risk: way.bandwidth
                for risk in risks
                if not self.settings.operative_bypasses or position in self.walk(way, risk)
            }
        )
        if not under:
            return
        bypass = self.bypasses[hop, targets[0]]
        self._reserve(bypass, -1)
        load, total = bypass.load + under, bypass.bandwidth + way.bandwidth
        at_risk = self.carried[hop] + self.carried[hop.reversed()]
        if targets[0] != hop.end:
            entering = self.graph.in_edges(hop.end, data="hop")
            at_risk = max(at_risk, sum(self.carried[other] for _, _, other in entering))
        path = self.route(
            hop.start, targets, risks, lambda hop: self._cost(hop, load, total, at_risk - total)
        )
        self.requests[-1].update(asked=1, refused=path is None)
        if path:
            bypass.path_before[way], bypass.under[way] = bypass.path, under
            bypass.path, bypass.load, bypass.bandwidth = path, load, total
            way.backups[position] = bypass
        self._reserve(bypass, 1)

    def _cost(self, hop, load, total, rivals):
        pool = self.pool[hop]
        reserved, limit = self.shared[pool], self.protection_limit(pool)
        needed = max(self.load[pool][risk] + amount for risk, amount in load.items())
        if needed > limit:
            return None
        if self.strategy == "fbc":
            return self.metric[hop]
        extra = max(0, needed - reserved)
        if self.strategy == "kini-facility":
            extra = max(0, total - max(0, reserved - rivals))
            if reserved + extra > limit:
                return None
        return extra + (1 + self.metric[hop] / self.longest) / (2 * len(self.graph))

    def unprotect(self, way, rejected):
        for bypass in way.backups.values():
            self._reserve(bypass, -1)
            bypass.load -= bypass.under.pop(way)
            bypass.bandwidth -= way.bandwidth
            before = bypass.path_before.pop(way)
            if rejected:
                bypass.path = before
            self._reserve(bypass, 1)

    def _reserve(self, bypass, sign):
        for hop in bypass.path:
            loads = self.load[self.pool[hop]]
            loads.update({risk: sign * amount for risk, amount in bypass.load.items()})
            self.shared[self.pool[hop]] = max(loads.values())

    def tunnels(self):
        return ((b.path, b.bandwidth, len(b.under)) for b in self.bypasses.values() if b.under)
