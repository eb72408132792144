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
from ._routed import RoutedAudit

__all__ = ["AuditReport", "audit_plan"]

_MAX_FINDINGS = 20
_KNOWN = {("netprotect-plan", 1): ("path", "local"), ("netprotect-routed-plan", 1): ("routed",)}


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
    sampled_from: int | None = None
    """Where a routed network is too large to try them all: the single failures that there are."""

    @property
    def passed(self) -> bool:
        return not self.findings


def audit_plan(plan: Mapping[str, Any]) -> AuditReport:
    """Audit a `netprotect-plan` or `netprotect-routed-plan` document."""
    try:
        _check_kind(plan)
        if plan["scope"] == "routed":
            return _audit_routed(RoutedAudit(plan))
        document = Document(plan)
    except Unsound as error:
        return AuditReport(0, 0, False, (str(error),))
    return AuditReport(
        demands=len(document.carried),
        risks=len(document.all_risks),
        double_faults=any(demand.is_double_fault for demand in document.carried),
        findings=tuple(islice(_findings(document), _MAX_FINDINGS)),
    )


def _check_kind(plan: Mapping[str, Any]) -> None:
    kind, version, scope = (plan.get(key) for key in ("format", "version", "scope"))
    if not any((kind, version) == known and scope in scopes for known, scopes in _KNOWN.items()):
        raise Unsound(
            f"the audit does not know the format {kind!r}, version {version!r}, scope {scope!r}"
        )


def _audit_routed(audit: RoutedAudit) -> AuditReport:
    tried, total = len(audit.risks), len(audit.all_risks)
    findings = tuple(islice(audit.findings(), _MAX_FINDINGS))
    return AuditReport(audit.carried, tried, False, findings, total if tried < total else None)


def _findings(document: Document) -> Iterator[str]:
    yield from check_links(document)
    yield from check_lengths(document)
    yield from (check_local if document.is_local else check_end_to_end)(document)
