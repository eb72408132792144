"""The result of an experiment: its ranking, its verdict in words, and its rows."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .experiment import Batch, Experiment
from .figures import format_estimate, format_number, format_share
from .metrics import FAULT_METRICS, METRICS
from .network import Network
from .tally import Estimate, Tally, estimate
from .wording import given_up_on, listed

__all__ = [
    "PROFILE_METRICS",
    "RANKED_METRICS",
    "TABLE_METRICS",
    "Comparison",
    "Row",
    "format_estimate",
    "format_number",
]

TABLE_METRICS = ("protected", "partial", "unprotected", "rejected", "survive_one", "usage")
"""The counts of demands, and what each costs."""
RANKED_METRICS = (*TABLE_METRICS[:-1], "capacity", "utilization", "recovery_time")
"""The columns of the ranked table."""
PROFILE_METRICS = ("link_primary", "link_dedicated", "link_shared", "link_free")
"""The four parts of a link profile."""
_RANKED_BY = ("protected", "rejected", "usage")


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
    today: str | None = None
    max_recovery_ms: float | None = None

    @classmethod
    def of(
        cls, tallies: Mapping[str, Tally], experiment: Experiment, network: Network
    ) -> "Comparison":
        stops_early = experiment.traffic.max_rejections is not None
        asked = experiment.today, experiment.max_recovery_ms
        return cls(tallies, experiment.sample_points(network), network.unit, stops_early, *asked)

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
        """Most demands fully protected first; then fewest rejected; then least bandwidth.

        Those that are too slow come after all the others.
        """

        def key(name: str) -> tuple[bool, float, float, float]:
            protected, rejected, usage = (self._mean(name, m) for m in _RANKED_BY)
            return not self.is_in_time(name), -protected, rejected, usage

        return sorted(self.tallies, key=key)

    def is_in_time(self, strategy: str) -> bool:
        """Whether it meets `max_recovery_ms`. One that recovers nothing does not."""
        time = self.tallies[strategy].final("recovery_time")
        return self.max_recovery_ms is None or (
            time is not None and time.mean <= self.max_recovery_ms
        )

    def shown_metrics(self) -> list[str]:
        """The columns of the ranked table. Runs of release 0.1.0 have only TABLE_METRICS."""
        is_current = all("capacity" in tally.finals for tally in self.tallies.values())
        return list(RANKED_METRICS if is_current else TABLE_METRICS)

    def rows(self, *, curves: bool = False) -> Iterator[Row]:
        """Each metric at the end of the trials or, with `curves`, at every sample point."""
        yield from self.metric_rows(list(METRICS), curves=curves)
        yield from self.fault_rows()

    def metric_rows(self, metrics: Sequence[str], *, curves: bool = False) -> Iterator[Row]:
        for strategy, tally in self.tallies.items():
            for metric in metrics:
                points: list[tuple[int | None, Estimate | None]] = []
                if curves and metric in tally.curves and METRICS[metric].has_curve:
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
        return " ".join(filter(None, [self._advice(), self._given_up()]))

    def _given_up(self) -> str:
        means = {name: self._mean(name, "given_up") for name in self.ranking()}
        counts = [f"{format_number(mean)} under {name}" for name, mean in means.items() if mean]
        each = " in a trial, on average" * any(tally.trials > 1 for tally in self.tallies.values())
        return given_up_on(f"some demands ({listed(counts)}{each})") if counts else ""

    def _advice(self) -> str:
        in_time = [name for name in self.ranking() if self.is_in_time(name)]
        if not in_time:
            return (
                f"No strategy in this run has traffic back within {self._limit}. {self._too_slow()}"
            )
        best, *others = in_time
        protected = self._mean(best, "protected")
        if not protected:
            quick = f" that has traffic back within {self._limit}" if self._too_slow() else ""
            return f"No strategy in this run{quick} fully protects any demand."
        offered = self._mean(best, "accepted") + self._mean(best, "rejected")
        share = "all" if protected == offered else f"{min(protected / offered, 0.999):.1%} of"
        sentences = [
            f"{best} fully protects {share} the demands, "
            f"using {format_number(self._mean(best, 'usage'))} {self.unit} of link capacity "
            "for each demand that it carries."
        ]
        if self.today in self.tallies:
            sentences.append(self._against_today(best))
        if others and others[0] != self.today:
            sentences.append(self._against(best, others[0]))
        if too_slow := self._too_slow():
            sentences.append(f"Not back within {self._limit}, and so left out: {too_slow}")
        if blocking := self.tallies[best].final("blocking"):
            sentences.append(f"Once the network has filled, {best} blocks {blocking.mean:.2%}.")
        return " ".join(sentences)

    def _mean(self, strategy: str, metric: str) -> float:
        found = self.tallies[strategy].final(metric)
        return found.mean if found else 0.0

    @property
    def _limit(self) -> str:
        return f"{format_number(self.max_recovery_ms or 0)} ms"

    def _time(self, strategy: str) -> str:
        found = self.tallies[strategy].final("recovery_time")
        return f"about {format_number(round(found.mean))} ms" if found else "never"

    def _too_slow(self) -> str:
        slow = [name for name in self.ranking() if not self.is_in_time(name)]
        return listed([f"{name} ({self._time(name)})" for name in slow]) + "." * bool(slow)

    def _against_today(self, best: str) -> str:
        assert self.today is not None
        pair = best, self.today
        fullest = [self.tallies[name].final("utilization") for name in pair]
        shares = [format_share(found.mean) if found else "unknown" for found in fullest]
        if best == self.today:
            return f"It is what the routers run today, and its worst utilization is {shares[0]}."
        ours, theirs = (self._mean(name, "capacity") for name in pair)
        change = (
            f"{abs(ours / theirs - 1):.0%} {'less' if ours < theirs else 'more'}"
            if theirs
            else "more"
        )
        gained = round(self._mean(best, "protected") - self._mean(self.today, "protected"))
        count = f"{abs(gained):,} {'more' if gained > 0 else 'fewer'}" if gained else "as many"
        text = (
            f"Against today's {self.today} it fully protects {count} "
            f"demands and needs {change} capacity ({format_number(ours)} against "
            f"{format_number(theirs)} {self.unit}). The worst utilization goes from {shares[1]} to "
            f"{shares[0]}, and the recovery time from {self._time(self.today)} to "
            f"{self._time(best)}."
        )
        if (refused := self._mean(best, "rejected") - self._mean(self.today, "rejected")) > 0:
            text += (
                f" It turns away {format_number(float(f'{refused:.2g}'))} of the demands that are "
                "carried today, and its capacity leaves them out."
            )
        return text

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
