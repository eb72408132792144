"""Makes one network of the drafts, and says what had to be assumed."""

from collections.abc import Sequence
from pathlib import PureWindowsPath

from simulations.engine.errors import InputError
from simulations.engine.network import Network
from simulations.engine.wording import counted

from .._draft import Draft
from .._names import tidy
from .._types import ReadOptions
from .._wording import located, some_of
from .demands import build_demands
from .directions import pair_directions
from .duplicates import merge_repeated_links
from .links import build_links, drop_self_loops, warn_of_counters
from .nodes import NodeBook
from .rates import RateConverter
from .side_tables import apply_side_tables
from .srlgs import apply_srlg_rows, unify_srlg_spelling


def assemble(
    files: Sequence[Draft], options: ReadOptions, stored: Draft | None
) -> tuple[Network, tuple[str, ...]]:
    """The network and its warnings."""
    if stored:
        _check_additions(files)
    drafts = [stored, *files] if stored else list(files)
    # The topology goes first, so that it names the network and its nodes keep their order.
    drafts.sort(key=lambda d: (d is not stored, not d.links, not (d.links and d.from_routers)))
    main = drafts[0]
    if len(with_links := [draft.file for draft in drafts if draft.links]) > 1:
        main.warn(f"the links of several files were put together: {some_of(with_links)}.")

    rates = RateConverter(drafts, options, stored)
    for draft in drafts:
        rates.convert_items(draft)
    _drop_estimates(drafts)
    nodes = NodeBook(drafts, options.merge_names)
    for draft in drafts:
        drop_self_loops(draft)
        pair_directions(draft, options.pair_directions)
    exact_srlgs = dict.fromkeys(n for d in drafts if d.verbatim for k in d.links for n in k.srlgs)
    merge_repeated_links(drafts)
    apply_side_tables(drafts, nodes)
    apply_srlg_rows(drafts, nodes)
    unify_srlg_spelling(drafts, exact_srlgs, options.merge_names)
    links = build_links(drafts, options.default_capacity, rates.unit)
    if not all(draft.verbatim for draft in drafts):
        warn_of_counters(next((d for d in drafts if d.side_tables), main), links)
    demands = build_demands(drafts, nodes, rates)

    all_files = ", ".join(draft.file for draft in files)
    if not nodes.built and not main.verbatim:
        causes = "".join(f"; {note.rstrip('.')}" for draft in files for note in draft.warnings[-2:])
        raise InputError(f"{all_files}: found no nodes, links or demands{causes}")
    if not links:
        main.warn("there are no links. Add the file that holds the topology.")
    name = main.name if main.verbatim else tidy(main.name or PureWindowsPath(main.file).stem)
    estimated = any(draft.estimated for draft in drafts)
    with located(all_files):
        network = Network(name, tuple(nodes.built.values()), links, demands, rates.unit, estimated)
    warnings = (f"{draft.file}: {warning}" for draft in drafts for warning in draft.warnings)
    return network, tuple(dict.fromkeys(warnings))


def _drop_estimates(drafts: Sequence[Draft]) -> None:
    """Deduced demands stand for all of the traffic, so others replace them."""
    if measured := next((d for d in drafts if d.demands and not d.estimated), None):
        for draft in (draft for draft in drafts if draft.estimated):
            measured.warn(
                f"its demands replace the {len(draft.demands):,} that were deduced from counters."
            )
            draft.demands, draft.estimated = [], False


def _check_additions(files: Sequence[Draft]) -> None:
    for draft in files:
        if draft.links:
            raise InputError(
                f"{draft.file}: it holds {counted(len(draft.links), 'link')}, but only demands, "
                "SRLGs and nodes can be added to a stored network. To update its links, use a "
                "table of the kind 'interfaces'."
            )
        if not (draft.demands or draft.srlg_rows or draft.nodes or draft.side_tables):
            draft.warn("found nothing to add.")
