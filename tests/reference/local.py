"""What one-to-one and facility backup have in common: the primary, the walk and the verdict."""

from collections import Counter
from dataclasses import dataclass, field

from .model import Model, ratio


@dataclass(eq=False)
class Way:
    id: str
    bandwidth: int
    primary: list
    backups: dict = field(default_factory=dict)
    """By the PLR's position. Each has a `path`."""
    freed: Counter = field(default_factory=Counter)

    @property
    def nodes(self):
        return [self.primary[0].start, *(hop.end for hop in self.primary)]


class Local(Model):
    def __init__(self, network, settings, strategy):
        super().__init__(network, settings, strategy)
        self.requests = []
        self._has_route = {}
        self.carried = Counter()

    def arrive(self, name, source, target, bandwidth):
        self.requests.append(Counter())
        primary = self.cheapest(source, [target], lambda hop: self._primary_price(hop, bandwidth))
        if primary is None:
            self.statuses["rejected"] += 1
            return
        ways = [Way(name, bandwidth, primary)]
        if self.settings.symmetric:
            ways.append(Way(f"{name}:back", bandwidth, [hop.reversed() for hop in primary[::-1]]))
        self._carry(ways, bandwidth)
        for way in ways:
            for position in range(len(primary)):
                self.protect(way, position)
                if self.settings.shortfall == "reject" and self._drops_at(way, position):
                    self._release(ways, rejected=True)
                    self.statuses["rejected"] += 1
                    return
        self.in_service[name] = ways
        self.accepted_bandwidth += bandwidth
        if not any(self.exposed(way) for way in ways):
            self.statuses["protected"] += 1
        else:
            self.statuses["partial" if any(way.backups for way in ways) else "unprotected"] += 1

    def depart(self, name):
        self._release(self.in_service.pop(name, []), rejected=False)

    def _release(self, ways, rejected):
        for way in ways:
            self.unprotect(way, rejected)
            self._carry([way], -way.bandwidth)

    def _carry(self, ways, amount):
        for way in ways:
            for hop in way.primary:
                self.primary[self.pool[hop]] += amount
                self.carried[hop] += amount

    def _primary_price(self, hop, bandwidth):
        pools = [self.pool[hop]]
        if self.settings.symmetric:
            pools.append(self.pool[hop.reversed()])
        room = min(map(self.primary_room, pools))
        return self.primary_cost(hop, room) if room >= bandwidth * pools.count(pools[0]) else None

    def walk(self, way, risk):
        """The positions that traffic gets to when `risk` fails, in order."""
        down, visited = self.cut_by[risk], [0]
        while (at := visited[-1]) < len(way.primary):
            if way.primary[at].link not in down:
                visited.append(at + 1)
            elif at in way.backups and not any(h.link in down for h in way.backups[at].path):
                visited.append(way.nodes.index(way.backups[at].path[-1].end))
            else:
                break
        return visited

    def _drops_at(self, way, position):
        risks = set(self.risks[way.primary[position]]) - {f"node:{way.primary[-1].end}"}
        return any(self.walk(way, risk)[-1] == position for risk in risks)

    def exposed(self, way):
        risks = {risk for hop in way.primary for risk in self.risks[hop]}
        risks.discard(f"node:{way.primary[-1].end}")
        return {risk for risk in risks if self.walk(way, risk)[-1] < len(way.primary)}

    def choose_risks(self, way, position, wanted, nearest):
        """The most of `wanted` that a route can avoid, and where such a route may merge."""
        hop = way.primary[position]
        node = f"node:{hop.end}"

        def merge_points(risks):
            beyond = way.nodes[position + 1 + (node in risks) :]
            return beyond[:1] if nearest else beyond

        def has_route(risks):
            targets = merge_points(risks)
            # Most hops come up again and again, and have a route to the first merge point.
            known = (hop, targets[0], *risks)
            if known not in self._has_route:
                self._has_route[known] = self.route(hop.start, targets[:1], risks, lambda _: 1)
            return self._has_route[known] or self.route(hop.start, targets, risks, lambda _: 1)

        wanted = [risk for risk in wanted if risk != f"node:{way.primary[-1].end}"]
        if not has_route(wanted):
            kept = []
            for risk in wanted:
                if has_route([*kept, risk]):
                    kept.append(risk)
            wanted = kept
        return wanted, merge_points(wanted)

    def route(self, plr, targets, risks, cost):
        down = set().union(*(self.cut_by[risk] for risk in risks))
        return self.cheapest(plr, targets, lambda hop: None if hop.link in down else cost(hop))

    def paths(self):
        """By id: the primary, the backups and what is exposed."""
        return {
            way.id: (
                way.primary,
                [backup.path for backup in way.backups.values()],
                self.exposed(way),
            )
            for ways in self.in_service.values()
            for way in ways
        }

    def metrics(self):
        def refused(requests):
            return ratio(sum(r["refused"] for r in requests), sum(r["asked"] for r in requests))

        rates = {"rrp": refused(self.requests), "bpr": refused(self.requests[-50:])}
        return super().metrics() | rates
