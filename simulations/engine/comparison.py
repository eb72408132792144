"""The result of an experiment: its ranking, its verdict in words, and its rows."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .experiment import Batch, Experiment
from .figures import format_column, format_estimate, format_number, format_share
from .metrics import FAULT_METRICS, METRICS
from .network import Network
from .tally import Estimate, Tally, estimate
from .wording import given_up_on, listed

__all__ = [
    "PROFILE_METRICS",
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
    is_random: bool = True
    """Whether one trial can differ from the next."""

    @classmethod
    def of(
        cls, tallies: Mapping[str, Tally], experiment: Experiment, network: Network
    ) -> "Comparison":
        traffic = experiment.traffic
        stops_early = traffic.max_rejections is not None
        drawn = traffic.demands, traffic.shuffle, traffic.offered_load, traffic.class_shares
        is_random = any(drawn) or "mixed" in experiment.strategies
        asked = experiment.today, experiment.max_recovery_ms, is_random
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
        """The columns of the ranked table."""
        return list(RANKED_METRICS if self._has_capacity else TABLE_METRICS)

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
                f"No strategy in this run has traffic back within {self._limit}: {self._too_slow()}"
            )
        best, *others = in_time
        if not self._mean(best, "protected"):
            quick = f" that has traffic back within {self._limit}" if self._too_slow() else ""
            return f"No strategy in this run{quick} fully protects any demand."
        sentences = [self._gives(best)]
        if self.today and self.today in self.tallies and self.today != best:
            sentences.append(self._against_today(best, self.today))
        else:
            sentences += self._under_failure(best)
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
    def _has_capacity(self) -> bool:
        """Runs of release 0.1.0 did not measure it."""
        return all("capacity" in tally.finals for tally in self.tallies.values())

    @property
    def _cost_metric(self) -> str:
        """Trials that stop early carry differing numbers of demands, so totals do not compare."""
        return "capacity" if self._has_capacity and not self.stops_early else "usage"

    def _cost(self, strategy: str) -> float:
        return self._mean(strategy, self._cost_metric)

    def _written_cost(self, strategy: str) -> str:
        """To the precision that it has in the ranked table."""
        column = format_column([tally.final(self._cost_metric) for tally in self.tallies.values()])
        return f"{column[list(self.tallies).index(strategy)][0]} {self.unit}"

    @property
    def _limit(self) -> str:
        return f"{format_number(self.max_recovery_ms or 0)} ms"

    def _time(self, strategy: str) -> str:
        found = self.tallies[strategy].final("recovery_time")
        if found is None:
            return "never"
        # A time just past the limit must not read as the limit, nor one within it as past it.
        limit, whole = self.max_recovery_ms, int(found.mean + 0.5)
        misleads = limit is not None and (whole <= limit) != (found.mean <= limit)
        return f"about {format_number(found.mean if misleads else whole)} ms"

    def _share(self, strategy: str) -> str:
        found = self.tallies[strategy].final("utilization")
        return format_share(found.mean) if found else "unknown"

    def _too_slow(self) -> str:
        slow = [name for name in self.ranking() if not self.is_in_time(name)]
        return listed([f"{name} ({self._time(name)})" for name in slow]) + "." * bool(slow)

    def _gives(self, best: str) -> str:
        protected = self._mean(best, "protected")
        offered = self._mean(best, "accepted") + self._mean(best, "rejected")
        share = "all" if protected == offered else f"{min(protected / offered, 0.999):.1%} of"
        # With no fast reroute, it is judged on the converged phase alone.
        when = " once the network has converged" * (best == "igp")
        basis = "in all" if self._cost_metric == "capacity" else "for each demand that it carries"
        return (
            f"{best} fully protects {share} the demands{when}, "
            f"using {self._written_cost(best)} of link capacity {basis}."
        )

    def _under_failure(self, best: str) -> Iterator[str]:
        if self.tallies[best].final("utilization"):
            has_time = self.tallies[best].final("recovery_time")
            time = f", and its recovery time {self._time(best)}" if has_time else ""
            yield f"Its worst utilization is {self._share(best)}{time}."
        if best == self.today:
            yield "It is what the routers run today."

    def _against_today(self, best: str, today: str) -> str:
        ours, theirs = self._cost(best), self._cost(today)
        change = "more" if ours > theirs else "less"
        if theirs:
            part = format_share(abs(ours / theirs - 1))
            change = "about as much" if part == "0%" else f"{part} {change}"
        gained = self._mean(best, "protected") - self._mean(today, "protected")
        count = "as many demands"
        if gained:
            count = _demands(abs(gained), "more" if gained > 0 else "fewer")
        utilization = _change(self._share(today), self._share(best))
        time = _change(self._time(today), self._time(best))
        text = (
            f"Against today's {today}, which needs {self._written_cost(today)}, that is {change} "
            f"capacity, and it fully protects {count}. The worst utilization {utilization}, and "
            f"the recovery time {time}."
        )
        if (refused := self._mean(best, "rejected") - self._mean(today, "rejected")) > 0:
            text += (
                f" It turns away {_roughly(refused)} of the demands that are carried today, and "
                "its capacity leaves them out."
            )
        return text

    def _against(self, best: str, other: str) -> str:
        # Both saw the same demands in each trial, so the trials are compared in pairs.
        ours, theirs = (self.tallies[name].finals["protected"] for name in (best, other))
        trials = min(len(ours), len(theirs))
        lead = estimate(ours[:trials] - theirs[:trials])
        assert lead is not None
        cost, is_cheaper = self._written_cost(other), self._cost(other) < self._cost(best)
        if (ours[:trials] == theirs[:trials]).all():
            more = self._mean(other, "rejected") - self._mean(best, "rejected")
            if not is_cheaper or more <= 0:
                return f"{other} protects as many, using {cost}."
            return (
                f"{other} protects as many, using only {cost}; it ranks lower because it "
                f"rejects {_roughly(more)} more a trial."
            )
        if lead.ci95 is not None and lead.mean <= lead.ci95:
            # To need less only by carrying less is not to be cheaper.
            is_cheaper &= self._mean(other, "usage") < self._mean(best, "usage")
            advice = f", so {other} is the cheaper choice" if is_cheaper else ""
            return f"Its lead over {other}, which uses {cost}, is within the noise{advice}."
        gap = _demands(lead.mean, "fewer")
        may_be_chance = self.is_random and lead.ci95 is None
        caution = " One trial cannot tell whether that is chance." * may_be_chance
        return f"{other} comes next, protecting {gap} and using {cost}.{caution}"


def _roughly(count: float) -> str:
    return format_number(float(f"{count:.2g}") if count < 10 else round(count))


def _demands(count: float, more_or_fewer: str) -> str:
    return f"{_roughly(count)} {more_or_fewer} demand{'s' * (_roughly(count) != '1')}"


def _change(before: str, after: str) -> str:
    return f"stays at {after}" if before == after else f"goes from {before} to {after}"
