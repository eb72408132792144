"""Shared end-to-end backups (`sh-sfp`)."""

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import count

from .._kernel.jit import Flags
from ._pair import outside_a_pair
from ._requests import Path, Request
from ._scheme import Design, Exposure, Scheme

_Risks = frozenset[int]


class PathScheme(Scheme):
    scope = "path"

    def design(self, primary: Path) -> Design:
        unavoidable = self.unavoidable(*self.ends_of(primary))
        wanted = self._request(primary, unavoidable)
        srlgs = {risk for risk in wanted.risks if risk >= self.first_srlg}
        request, backup = self.finder.keep_avoidable(wanted, srlgs)
        if not backup or not request.risks:
            return Design(primary, (), (), self.walk(primary, ()).exposed)
        exposed = unavoidable.union(wanted.risks).difference(request.risks)
        return Design(primary, (request,), (backup,), exposed)

    def best_design(
        self, ends: tuple[int, int], blocked: Flags | None, steps: int
    ) -> Design | None:
        shortest = self.finder.shortest(Request(ends[0], ends[1:], ()), blocked)
        if not shortest:
            return None
        unavoidable, design = self.unavoidable(*ends), self.design(shortest)
        if design.exposed == unavoidable:
            return design
        primary, gave_up = self._escape_trap(shortest, blocked, unavoidable, steps)
        if not gave_up:
            return self.design(primary) if primary else design
        if primary := self._from_a_pair(ends, blocked, unavoidable):
            design = min(design, self.design(primary), key=lambda found: len(found.exposed))
        return design._replace(gave_up=design.exposed != unavoidable)

    def _from_a_pair(self, ends: tuple[int, int], blocked: Flags | None, shareable: _Risks) -> Path:
        """One of two disjoint paths, and then the shortest primary that its backup protects."""
        wanted = Request(ends[0], ends[1:], ())
        outside = outside_a_pair(self.topology.graph, ends, shareable, blocked)
        if not (primary := self.finder.shortest(wanted, outside)):
            return ()
        design = self.design(primary)
        for backup in design.shortest:
            primary = self.finder.shortest(self._request(backup, design.exposed), blocked)
        return primary

    def _escape_trap(
        self, shortest: Path, blocked: Flags | None, shareable: _Risks, steps: int
    ) -> tuple[Path, bool]:
        """The shortest primary whose backup shares the fewest further SRLGs, and if it gave up.

        Where some of a primary's risks together leave no backup, a better primary avoids one of
        them, or else shares it. Trying each in turn, best first, misses nothing.
        """
        (source, target), order = self.ends_of(shortest), count()
        none: _Risks = frozenset()
        waiting = [(0, 0.0, next(order), shortest, none, shareable)]
        seen = set()
        for _ in range(steps):
            if not waiting:
                break
            extra, length, _, primary, avoided, shared = heappop(waiting)
            conflict = self._conflict(self._request(primary, shared))
            if not conflict:
                return primary, False
            for risk in conflict:
                if (state := (avoided | {risk}, shared)) not in seen:
                    seen.add(state)
                    around = Request(source, (target,), tuple(state[0]))
                    if other := self.finder.shortest(around, blocked):
                        rank = (extra, self.finder.length(other), next(order))
                        heappush(waiting, (*rank, other, *state))
                if risk >= self.first_srlg and (state := (avoided, shared | {risk})) not in seen:
                    seen.add(state)
                    heappush(waiting, (extra + 1, length, next(order), primary, *state))
        return (), bool(waiting)

    def _conflict(self, request: Request) -> list[int]:
        """Risks that together leave no path, none of them needlessly. Empty if there is a path."""
        if self.finder.shortest(request):
            return []
        conflict = request.risks
        # Most risks have no part in it, so try to drop them in large blocks first.
        for size in dict.fromkeys((len(conflict) // 4 or 1, 1)):
            for block in [conflict[at : at + size] for at in range(0, len(conflict), size)]:
                others = tuple(risk for risk in conflict if risk not in block)
                if not self.finder.shortest(request._replace(risks=others)):
                    conflict = others
        return list(conflict)

    def _request(self, primary: Path, exposed: _Risks) -> Request:
        source, target = self.ends_of(primary)
        risks = self.risks_along(primary) - exposed - {self.first_node + target}
        crossing = self.topology.risks_of_crossing
        held = tuple(direction for direction in primary if risks.isdisjoint(crossing[direction]))
        return Request(source, (target,), tuple(sorted(risks)), held)

    def walk(self, primary: Path, backups: Sequence[Path]) -> Exposure:
        exposed = frozenset(self._request(primary, frozenset()).risks)
        for backup in backups:
            exposed &= self.risks_along(backup)
        return Exposure(exposed, (self._request(primary, exposed),) if backups else ())

    def essentials(self, primary: Path, exposed: _Risks) -> list[Request]:
        request = self._request(primary, exposed)
        return [request] if request.risks else []

    def entangled(self, primary: Path, exposed: _Risks) -> Iterator[Request]:
        return iter(())
