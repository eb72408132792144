"""One-to-one backups that reserve only where they are operative (`frbpc`).

A===B---C===D---E     Under the SRLG (=), C's backup is operative if A's merges at B or C, and
                      not if it merges at D or E. A design settles which, so that the search
                      can move each backup alone. The bound must allow for both.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from .._kernel.jit import Flags
from .._topology import Topology
from ..settings import Settings
from ._requests import Path, Request
from ._scheme import Design, Exposure, Scheme

# A step lists one more path, which takes a search for each of its hops.
_STEPS_PER_PATH = 8


class LocalScheme(Scheme):
    scope = "local"

    def __init__(self, topology: Topology, settings: Settings) -> None:
        super().__init__(topology, settings)
        self._answers: dict[Request, tuple[Request, Path]] = {}

    def design(self, primary: Path) -> Design:
        unavoidable = self.unavoidable(*self.ends_of(primary))
        cuts, position = self._cuts(primary), self._positions(primary)
        resumes: dict[int, int] = defaultdict(int)
        requests, backups = [], []
        for hop, direction in enumerate(primary):
            arriving = [r for r in self.topology.risks_of_crossing[direction] if resumes[r] <= hop]
            # An SRLG that splits the network further on is still avoided here, as frbpc does.
            risks = [
                r for r in arriving if r in cuts and (r >= self.first_srlg or r not in unavoidable)
            ]
            resumes.update(dict.fromkeys(arriving, len(primary)))
            request, backup = self._answer(self._request(primary, hop, risks))
            if not backup or not request.risks:
                continue
            merge = position[self.finder.head[backup[-1]]]
            resumes.update(dict.fromkeys(request.risks, merge))
            if later := [cut for risk in request.risks for cut in cuts[risk] if cut > hop]:
                alike = (
                    end
                    for end in request.ends
                    if all((cut < merge) == (cut < position[end]) for cut in later)
                )
                request = request._replace(ends=tuple(alike))
            requests.append(request)
            backups.append(backup)
        return Design(primary, tuple(requests), tuple(backups), self.walk(primary, backups).exposed)

    def _answer(self, request: Request) -> tuple[Request, Path]:
        if request.risks and request not in self._answers:
            srlgs = [risk for risk in request.risks if risk >= self.first_srlg]
            self._answers[request] = self.finder.keep_avoidable(request, srlgs)
        return self._answers.get(request, (request, ()))

    def best_design(
        self, ends: tuple[int, int], blocked: Flags | None, steps: int
    ) -> Design | None:
        wanted = Request(ends[0], ends[1:], ())
        if not (shortest := self.finder.shortest(wanted, blocked)):
            return None
        unavoidable, best = self.unavoidable(*ends), self.design(shortest)
        if best.exposed == unavoidable:
            return best
        closed = np.zeros(len(self.finder.head), np.bool_) if blocked is None else blocked.copy()
        paths = self.finder.in_order(*ends, closed.copy())
        for primary in islice(paths, 1, 1 + steps // _STEPS_PER_PATH):
            best = min(best, self.design(primary), key=lambda design: len(design.exposed))
            if best.exposed == unavoidable:
                return best
        if steps >= _STEPS_PER_PATH and next(paths, None) is None:
            return best
        # Too many paths to list: go around the hops that could not be protected.
        latest = best
        while avoidable := latest.exposed - unavoidable:
            closed[self._first_drop(latest, avoidable)] = True
            if not (primary := self.finder.shortest(wanted, closed)):
                break
            latest = self.design(primary)
            best = min(best, latest, key=lambda design: len(design.exposed))
        return best._replace(gave_up=best.exposed != unavoidable)

    def _first_drop(self, design: Design, risks: frozenset[int]) -> int:
        answered = {request.start: request.risks for request in design.requests}
        return next(
            direction
            for direction in design.primary
            if risks.intersection(self.topology.risks_of_crossing[direction]).difference(
                answered.get(self.finder.tail(direction), ())
            )
        )

    def walk(self, primary: Path, backups: Sequence[Path]) -> Exposure:
        position, head = self._positions(primary), self.finder.head
        leaving = {position[self.finder.tail(backup[0])]: backup for backup in backups}
        cut_by = {hop: self.risks_along(backup) for hop, backup in leaving.items()}
        carried: dict[int, list[int]] = {hop: [] for hop in leaving}
        exposed = set()
        for risk, hops in self._cuts(primary).items():
            resumes = 0
            for hop in hops:
                if hop < resumes:
                    continue
                if hop not in leaving or risk in cut_by[hop]:
                    exposed.add(risk)
                    break
                carried[hop].append(risk)
                resumes = position[head[leaving[hop][-1]]]
        requests = (
            Request(self.finder.tail(backup[0]), (head[backup[-1]],), tuple(carried[hop]))
            for hop, backup in leaving.items()
        )
        return Exposure(frozenset(exposed), tuple(requests))

    def essentials(self, primary: Path, exposed: frozenset[int]) -> list[Request]:
        """Traffic is sure to reach the first hop that a risk cuts, and no later one."""
        first_cut = defaultdict(list)
        for risk, hops in self._cuts(primary).items():
            if risk not in exposed:
                first_cut[hops[0]].append(risk)
        return [self._request(primary, hop, risks) for hop, risks in first_cut.items()]

    def entangled(self, primary: Path, exposed: frozenset[int]) -> Iterator[Request]:
        needed = {request.start: request for request in self.essentials(primary, exposed)}
        widest = [
            needed.get(self.finder.tail(direction)) or self._request(primary, hop, ())
            for hop, direction in enumerate(primary)
        ]
        position = self._positions(primary)
        for risk, hops in self._cuts(primary).items():
            may_arrive = hops[-1] >= position[widest[hops[0]].ends[0]]
            if risk >= self.first_srlg and (may_arrive or risk in exposed):
                return iter(widest)
        return iter(())

    def _request(self, primary: Path, hop: int, risks: Sequence[int]) -> Request:
        head = self.finder.head
        first = hop + (self.first_node + head[primary[hop]] in risks)
        ends = primary[first : first + 1 if self.settings.nearest_merge else None]
        return Request(self.finder.tail(primary[hop]), tuple(head[d] for d in ends), tuple(risks))

    def _cuts(self, primary: Path) -> dict[int, list[int]]:
        """The hops that each risk cuts. Nothing can be done about the target's own failure."""
        cuts: dict[int, list[int]] = {}
        for hop, direction in enumerate(primary):
            for risk in self.topology.risks_of_crossing[direction]:
                cuts.setdefault(risk, []).append(hop)
        cuts.pop(self.first_node + self.finder.head[primary[-1]], None)
        return cuts

    def _positions(self, primary: Path) -> dict[int, int]:
        nodes = (self.finder.tail(primary[0]), *(self.finder.head[d] for d in primary))
        return {node: position for position, node in enumerate(nodes)}
