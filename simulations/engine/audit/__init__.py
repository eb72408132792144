"""Checks a plan by failing things and walking its demands hop by hop.

It reads only the plan document and shares no code with placement, so a fault in the ledger cannot
hide here too. An import contract keeps it that way.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

from ._document import Document, Unsound
from ._end_to_end import check_end_to_end
from ._lengths import check_lengths
from ._links import check_links
from ._local import check_local

__all__ = ["AuditReport", "audit_plan"]

_MAX_FINDINGS = 20


@dataclass(frozen=True)
class AuditReport:
    demands: int
    """The carried demands that were walked."""
    risks: int
    """The single failures that were tried."""
    double_faults: bool
    """Whether every pair of them was tried too."""
    findings: tuple[str, ...]
    """The first claims that do not hold."""

    @property
    def passed(self) -> bool:
        return not self.findings


def audit_plan(plan: Mapping[str, Any]) -> AuditReport:
    """Audit a `netprotect-plan` document."""
    try:
        document = Document(plan)
    except Unsound as error:
        return AuditReport(0, 0, False, (str(error),))
    return AuditReport(
        demands=len(document.carried),
        risks=len(document.all_risks),
        double_faults=any(demand.is_double_fault for demand in document.carried),
        findings=tuple(islice(_findings(document), _MAX_FINDINGS)),
    )


def _findings(document: Document) -> Iterator[str]:
    yield from check_links(document)
    yield from check_lengths(document)
    yield from (check_local if document.is_local else check_end_to_end)(document)
