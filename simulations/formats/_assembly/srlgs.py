"""Puts links in the SRLGs that tables list, and looks for groups that a spelling has split."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence

from simulations.engine import limits
from simulations.engine.wording import counted

from .._draft import Draft, DraftLink, SrlgRow, check_room
from .._names import loose, similar, split_names
from .._wording import kept_apart, located, quoted, some_of
from .nodes import NodeBook

# A column of numbers with gaps in it is often written as 101.0.
_WHOLE_NUMBER = re.compile(r"^(\d+)\.0$")
_PLACEHOLDER = re.compile(r"0|\?+|tb[acd]|unknown|na|no|nil|x|yes")


def apply_srlg_rows(drafts: Sequence[Draft], nodes: NodeBook) -> None:
    if not any(draft.srlg_rows for draft in drafts):
        return
    index = _LinkIndex([link for draft in drafts for link in draft.links], nodes)
    for draft in drafts:
        unknown = []
        for row in draft.srlg_rows:
            for name, links in index.members(row, draft).items():
                if not links:
                    # An inventory has more than is up at the moment; elsewhere it is a slip.
                    if not nodes.are_routers:
                        raise draft.error(row.place, f"there is no link {quoted(name)}")
                    unknown.append(f"{name} ({row.place})")
                if len(links) > 1:
                    draft.warn(
                        f"{row.place}: {quoted(name)} fits {len(links)} links, which all joined "
                        f"{some_of(row.srlgs)}. To choose one, name it by an id of its own."
                    )
                for link in links:
                    link.srlgs += row.srlgs
        if unknown:
            members = counted(len(unknown), "member")
            draft.warn(f"no link matches {members} of SRLGs: {some_of(unknown, 20)}.")


class _LinkIndex:
    def __init__(self, links: Sequence[DraftLink], nodes: NodeBook) -> None:
        self._nodes = nodes
        self._by_id: dict[str, list[DraftLink]] = defaultdict(list)
        self._by_loose_id: dict[str, list[DraftLink]] = defaultdict(list)
        self._by_ends: dict[tuple[str, ...], list[DraftLink]] = defaultdict(list)
        for link in links:
            for name in filter(None, {link.id, link.reverse_id}):
                self._by_id[name].append(link)
                self._by_loose_id[loose(name)].append(link)
            self._by_ends[link.source, link.target].append(link)
            self._by_ends[link.target, link.source].append(link)
        self._by_joined_ends = {loose("-".join(ends)): ks for ends, ks in self._by_ends.items()}

    def members(self, row: SrlgRow, draft: Draft) -> dict[str, list[DraftLink]]:
        """The links that each name in the row stands for."""
        if isinstance(row.links, tuple):
            if self._nodes.are_routers:
                ends = tuple(self._nodes.router(end) or end for end in row.links)
            else:
                ends = tuple(self._nodes.require(end, draft, row.place) for end in row.links)
            return {"-".join(ends): self._by_ends[ends]}
        found: dict[str, list[DraftLink]] = {}
        for name in [row.links] if self._named(row.links) else split_names(row.links):
            spaced = not self._named(name) and all(map(self._named, name.split()))
            found |= {part: self._named(part) for part in (name.split() if spaced else [name])}
        return found

    def _named(self, name: str) -> list[DraftLink]:
        key = loose(name)
        return self._by_id[name] or self._by_loose_id[key] or self._by_joined_ends.get(key, [])


def unify_srlg_spelling(
    drafts: Sequence[Draft], exact: Collection[str], merge_similar: bool
) -> None:
    """`Duct 4` and `duct 4` are one risk: as two, a backup could share the primary's duct.

    The `exact` names are those that NetProtect wrote."""
    spelling = {_WHOLE_NUMBER.sub(r"\1", loose(name)): name for name in exact}
    alike: dict[str, str] = {}
    for draft in drafts:
        settled: dict[str, str] = {}
        for link in (link for link in draft.links if link.srlgs):
            for name in (name for name in link.srlgs if name not in settled):
                key = _WHOLE_NUMBER.sub(r"\1", loose(name))
                first = alike.setdefault(similar(key), name)
                same = spelling.setdefault(key, name)
                settled[name] = first if merge_similar else name if name in exact else same
                if settled[name] != name:
                    draft.warn(f"the SRLG {quoted(name)} was read as {quoted(settled[name])}.")
                elif first != name:
                    draft.warn(kept_apart(name, first, "SRLGs"))
                with located(draft.file):
                    check_room(len(spelling), limits.MAX_SRLGS, "SRLGs")
            link.srlgs = [settled[name] for name in link.srlgs]
    placeholders = [name for key, name in spelling.items() if _PLACEHOLDER.fullmatch(key)]
    if placeholders and not all(draft.verbatim for draft in drafts):
        drafts[0].warn(
            f"each of these was read as an SRLG, whose links fail together: "
            f"{some_of(placeholders)}. If one means none, empty those cells."
        )
    run_together = [name for key, name in spelling.items() if _may_be_a_list(key, spelling)]
    if run_together:
        drafts[0].warn(
            f"each of these was read as one SRLG: {some_of(run_together)}. "
            "If one names several, separate them with commas."
        )


def _may_be_a_list(name: str, known: dict[str, str]) -> bool:
    if re.fullmatch(r"\d+ ?(-|–|\.\.) ?\d+", name):
        return True
    for separator in (r"[/+&]| and ", " "):
        parts = [part.strip() for part in re.split(separator, name)]
        numbered = all(re.search(r"\d", part) for part in parts)
        if len(parts) > 1 and (numbered or any(part in known for part in parts)):
            return True
    return False
