"""All that the writers know of a report, of whatever kind."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from .._facts.run import RunFacts
from .._facts.table import Table
from .._wording.statements import Statement
from .blocks import Block


@dataclass(frozen=True)
class Contents:
    """What is costly is a function, as no output needs all of it."""

    run: RunFacts
    warnings: Sequence[Statement]
    findings: Callable[[], Mapping[str, Iterable[str]]]
    """The sentences of the summary, by subject."""
    summary: Callable[[], Table]
    charts: Mapping[str, Callable[[], str]]
    """As SVG, by name."""
    under_findings: Callable[[], Iterable[Block]]
    """The rest of the PDF's first page."""
    sections: Sequence[Callable[[], Iterable[Block]]]
    """Of the PDF, in order. One with nothing to say gives no block, not even its heading."""
    over_findings: Callable[[], Iterable[Block]] = tuple
    """What the PDF opens with."""
    appendix: Callable[[], Iterable[Block]] = tuple
    own_tables: Callable[[], Iterable[Table]] = tuple
    glossary: Sequence[tuple[str, str]] = ()

    def statements(self) -> list[Statement]:
        return [Statement(subject, list(lines)) for subject, lines in self.findings().items()]
