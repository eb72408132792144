"""The search for a fix while it runs, and what it found."""

from collections.abc import Sequence
from typing import Any

from django.template.loader import render_to_string

from simulations.engine.figures import format_cells
from simulations.engine.network import Network
from simulations.models import Run
from simulations.reports import Table, fix_tables
from simulations.storage import fixes, store

from .tables import share_cell


def fix_results(run: Run) -> dict[str, Any]:
    if not (so_far := (store.findings_of(run) or {}).get("so_far")):
        return {}
    bound = so_far["lower_bound"] and fix_tables.format_bound(so_far["lower_bound"])
    context = so_far | {"bound": bound}
    return {"figures": render_to_string("fragments/fix_so_far.html", context)}


def fix_page(run: Run, network: Network) -> dict[str, Any]:
    if run.state != Run.State.DONE:
        return {}
    tuning, options = fixes.found_by(run)
    return {
        "tuning": tuning,
        "options": _shown(fix_tables.options_table(options, network), range(1, 4)),
        "changes": _shown(fix_tables.changes_table(tuning), range(3, 6)),
        "bought": _shown(fix_tables.bought_table(options, network), range(3, 6)),
        "lost_repairs": _shown(fix_tables.lost_repairs_table(tuning), range(0)),
        "outcome": " ".join(fix_tables.outcome_in_words(tuning, network)),
        "bound": " ".join(fix_tables.bound_in_words(tuning, network)),
        "cautions": list(fix_tables.cautions(tuning)),
        "saved_as": run.parameters.get("saved_as"),
        "latest": run.version.network.versions.count(),
        "page_data": {
            "utilizations": store.findings_of(run)["utilizations"],
            "changes": [
                {"link": network.link_index[change.link], "metrics": [change.before, change.after]}
                for change in tuning.changes
            ],
        },
    }


def _shown(table: Table, numeric: range) -> dict[str, Any]:
    def cells(at: int, column: Sequence[str | float | None]) -> list[tuple[object, bool]]:
        written = format_cells(column)
        return [(share_cell(text) if at in numeric else text, at in numeric) for text in written]

    columns = [cells(at, column) for at, column in enumerate(zip(*table.rows, strict=True))]
    return {
        "title": table.title,
        "note": table.note,
        "headers": [(header, at in numeric) for at, header in enumerate(table.headers)],
        "rows": list(zip(*columns, strict=True)),
    }
