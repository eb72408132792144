"""A backup of its own for each hop of each demand."""

from collections import Counter, defaultdict
from typing import NamedTuple

from .local import Local


class Detour(NamedTuple):
    path: list
    risks: list


class OneToOne(Local):
    strategies = ("local-dedicated", "kini", "tdra", "frbpc", "global")

    def __init__(self, network, settings, strategy):
        super().__init__(network, settings, strategy)
        self.freed = defaultdict(Counter)

    def primary_cost(self, hop, room):
        return self.metric[hop]

    def protect(self, way, position):
        hop = way.primary[position]
        wanted = self.risks[hop]
        if self.strategy == "frbpc":
            wanted = [risk for risk in wanted if position in self.walk(way, risk)]
        risks, targets = self.choose_risks(way, position, wanted, self.settings.nearest_merge)

        def cost(hop):
            pool = self.pool[hop]
            fits = self._taken(pool, risks) + way.bandwidth <= self.protection_limit(pool)
            return self.metric[hop] if fits else None

        if risks:
            path = self.route(hop.start, targets, risks, cost)
            self.requests[-1].update(asked=1, refused=path is None)
            if path:
                way.backups[position] = Detour(path, risks)
                self._reserve(way.backups[position], way.bandwidth)
        if self.strategy == "global":
            self._set_freed(way, self._freed_by(way))

    def unprotect(self, way, rejected):
        for detour in way.backups.values():
            self._reserve(detour, -way.bandwidth)
        self._set_freed(way, Counter())

    def _taken(self, pool, risks):
        if self.strategy == "local-dedicated":
            return self.dedicated[pool]
        if self.strategy == "kini":
            return self.shared[pool]
        return max(self.load[pool][risk] - self.freed[pool][risk] for risk in risks)

    def _reserve(self, detour, amount):
        for hop in detour.path:
            if self.strategy == "local-dedicated":
                self.dedicated[self.pool[hop]] += amount
            else:
                self.load[self.pool[hop]].update(dict.fromkeys(detour.risks, amount))
                self._resize(self.pool[hop])

    def _resize(self, pool):
        freed = self.freed[pool]
        self.shared[pool] = max([0, *(t - freed.get(r, 0) for r, t in self.load[pool].items())])

    def _freed_by(self, way):
        freed = Counter()
        hops = [*way.primary, way.primary[0].reversed()]
        for risk in {risk for hop in hops for risk in self.risks[hop]}:
            left_from = self.walk(way, risk)[:-1]
            for position, hop in enumerate(way.primary):
                if position not in left_from or hop.link in self.cut_by[risk]:
                    freed[self.pool[hop], risk] += way.bandwidth
        return freed

    def _set_freed(self, way, freed):
        changed = {key for key in (*way.freed, *freed) if way.freed[key] != freed[key]}
        for pool, risk in changed:
            self.freed[pool][risk] += freed[pool, risk] - way.freed[pool, risk]
        for pool in {pool for pool, _ in changed}:
            self._resize(pool)
        way.freed = freed

    def tunnels(self):
        for ways in self.in_service.values():
            for way in ways:
                yield from ((detour.path, way.bandwidth, 1) for detour in way.backups.values())
