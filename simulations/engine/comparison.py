"""The result of an experiment: its ranking, its verdict in words, and its rows."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .experiment import Batch
from .metrics import FAULT_METRICS, METRICS
from .tally import Estimate, Tally, estimate

TABLE_METRICS = ("protected", "partial", "unprotected", "rejected", "survive_one", "usage")
"""The columns of the ranked table."""
PROFILE_METRICS = ("link_primary", "link_dedicated", "link_shared", "link_free")
"""The four parts of a link profile."""


class Row(NamedTuple):
    strategy: str
    metric: str
    case: str | None
    at: int | None
    mean: float
    ci95: float | None
    paper: float | None = None


@dataclass(frozen=True)
class Comparison:
    tallies: Mapping[str, Tally]
    sample_points: Sequence[int]
    unit: str
    stops_early: bool = False
    """Whether trials end at a number of rejections, and so after differing numbers of demands."""

    @staticmethod
    def merge(results: Iterable[tuple[Batch, Tally]]) -> dict[str, Tally]:
        """Each strategy's trials up to the first gap, so that the same trials are compared."""
        tallies: dict[str, Tally] = {}
        for batch, tally in sorted(results, key=lambda result: result[0].first_trial):
            so_far = tallies.get(batch.strategy)
            if batch.first_trial == (so_far.trials if so_far else 0):
                tallies[batch.strategy] = so_far.merged(tally) if so_far else tally
        return tallies

    def ranking(self) -> list[str]:
        """Most demands fully protected first; then fewest rejected; then least bandwidth."""

        def key(name: str) -> tuple[float, float, float]:
            mean = self._mean
            return -mean(name, "protected"), mean(name, "rejected"), mean(name, "usage")

        return sorted(self.tallies, key=key)

    def rows(self, *, curves: bool = False) -> Iterator[Row]:
        """Each metric at the end of the trials or, with `curves`, at every sample point."""
        yield from self.metric_rows(list(METRICS), curves=curves)
        yield from self.fault_rows()

    def metric_rows(self, metrics: Sequence[str], *, curves: bool = False) -> Iterator[Row]:
        for strategy, tally in self.tallies.items():
            for metric in metrics:
                points: list[tuple[int | None, Estimate | None]] = []
                if curves and metric in tally.curves:
                    estimates = tally.curves[metric].estimates()
                    points += zip(self.sample_points, estimates, strict=True)
                if self.stops_early or not points:
                    at = None if self.stops_early else self.sample_points[-1]
                    points.append((at, tally.final(metric)))
                yield from (Row(strategy, metric, None, at, *e) for at, e in points if e)

    def fault_rows(self) -> Iterator[Row]:
        """With `Experiment.faults`: the losses of each class (`case`) after `at` faults."""
        for strategy, tally in self.tallies.items():
            for name, series in tally.faults.items():
                metric, _, protection_class = name.partition(":")
                for at, found in enumerate(series.estimates(), start=1):
                    if found:
                        yield Row(strategy, metric, protection_class, at, *found)

    def link_profile(self, strategy: str) -> dict[str, Estimate | None]:
        """The fractions of all capacity that end up `primary`, `dedicated`, `shared` and `free`."""
        tally = self.tallies[strategy]
        return {name.removeprefix("link_"): tally.final(name) for name in PROFILE_METRICS}

    def unit_of(self, metric: str) -> str:
        unit = (METRICS | FAULT_METRICS)[metric].unit
        return self.unit if unit == "bandwidth" else unit

    def verdict(self) -> str:
        best, *others = self.ranking()
        protected = self._mean(best, "protected")
        if not protected:
            return "No strategy in this run fully protects any demand."
        offered = self._mean(best, "accepted") + self._mean(best, "rejected")
        share = "all" if protected == offered else f"{min(protected / offered, 0.999):.1%} of"
        sentences = [
            f"{best} fully protects {share} the demands, "
            f"using {format_number(self._mean(best, 'usage'))} {self.unit} of link capacity "
            "for each demand that it carries."
        ]
        if others:
            sentences.append(self._against(best, others[0]))
        if blocking := self.tallies[best].final("blocking"):
            sentences.append(f"Once the network has filled, {best} blocks {blocking.mean:.2%}.")
        return " ".join(sentences)

    def _mean(self, strategy: str, metric: str) -> float:
        found = self.tallies[strategy].final(metric)
        return found.mean if found else 0.0

    def _against(self, best: str, other: str) -> str:
        # Both saw the same demands in each trial, so the trials are compared in pairs.
        ours, theirs = (self.tallies[name].finals["protected"] for name in (best, other))
        trials = min(len(ours), len(theirs))
        lead = estimate(ours[:trials] - theirs[:trials])
        assert lead is not None
        cost = f"{format_number(self._mean(other, 'usage'))} {self.unit}"
        if (ours[:trials] == theirs[:trials]).all():
            if self._mean(other, "usage") >= self._mean(best, "usage"):
                return f"{other} protects as many, using {cost}."
            more = self._mean(other, "rejected") - self._mean(best, "rejected")
            return (
                f"{other} protects as many, using only {cost}; it ranks lower only because it "
                f"rejects {format_number(float(f'{more:.2g}'))} more a trial."
            )
        if lead.ci95 is not None and lead.mean <= lead.ci95:
            is_cheaper = self._mean(other, "usage") < self._mean(best, "usage")
            advice = f", so {other} is the cheaper choice" if is_cheaper else ""
            return f"Its lead over {other}, which uses {cost}, is within the noise{advice}."
        gap = format_number(float(f"{lead.mean:.2g}") if lead.mean < 10 else round(lead.mean))
        caution = " One trial cannot tell whether that is chance." if lead.ci95 is None else ""
        return f"{other} comes next, protecting {gap} fewer demands and using {cost}.{caution}"


def format_number(value: float) -> str:
    """Whole numbers as they are, others to about four digits, never with an exponent."""
    if value == round(value) or abs(value) >= 1000:
        return f"{value:,.0f}"
    digits = 3 - int(f"{value:e}".split("e")[1])
    return f"{value:.{digits - (abs(value) < 1)}f}".rstrip("0").rstrip(".")


def format_estimate(found: Estimate | None) -> tuple[str, str]:
    """The mean and its margin, both to the decimal place that the margin supports."""
    if found is None:
        return "–", ""
    if not found.ci95:
        return format_number(found.mean), "" if found.ci95 is None else "± 0"
    digits = max(0, 1 - int(f"{found.ci95:e}".split("e")[1]))
    return f"{found.mean:,.{digits}f}", f"± {found.ci95:,.{digits}f}"
