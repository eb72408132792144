"""`compare`."""

import argparse
from collections.abc import Callable, Mapping, Sequence

from simulations.engine import runner
from simulations.engine.audit import AuditReport
from simulations.engine.comparison import Comparison
from simulations.engine.experiment import Experiment
from simulations.engine.figures import Figure
from simulations.engine.metrics import METRICS
from simulations.engine.network import Network
from simulations.engine.settings import check_choice
from simulations.engine.simulator import Simulator
from simulations.engine.timing import timing_assumptions
from simulations.engine.wording import counted, listed
from simulations.reports import Report
from simulations.reports.ranking_tables import metric_column, metric_unit
from simulations.version import VERSION

from ._cores import add_workers
from ._experiments import add_experiment, names, read_experiment
from ._output import (
    add_json,
    print_json,
    print_table,
    printable,
    progress_bar,
    say,
    say_wrapped,
)
from ._reports import add_report, check_report, surroundings, write_report

_DEFAULT_STRATEGIES = "up,sh-sfp,de-sfp,sh-dfp,de-dfp"


def compare_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--strategies",
        type=names,
        default=_DEFAULT_STRATEGIES,
        metavar="A,B",
        help="(default: %(default)s)",
    )
    add("--trials", type=int, metavar="N", help="(default: 20, or 1 if all would be the same)")
    add("--today", metavar="S", help="what the routers run now; the verdict compares with it")
    add("--max-recovery-ms", type=float, metavar="MS", help="recommend only what is back this soon")
    add_report(parser)
    add("--metrics", type=names, metavar="A,B", help=f"the table's columns: {', '.join(METRICS)}")
    add("--curves", action="store_true", help="with --json: a row at every point of the curves")
    add_workers(parser)
    add_json(parser)
    add_experiment(parser)


def compare(arguments: argparse.Namespace) -> None:
    check_report(arguments)
    for metric in arguments.metrics or ():
        check_choice(metric, METRICS, "--metrics")
    network, experiment, assumed = read_experiment(
        arguments, arguments.strategies, may_generate=True
    )
    audits: dict[str, AuditReport] = {}
    [found] = compare_with_progress([(network, experiment)], arguments.workers, audits.__setitem__)
    if arguments.report:
        simulator = Simulator(network, experiment)
        plans = {name: simulator.plan(name) for name in experiment.strategies}
        results = simulator.network, experiment, found, plans, audits
        write_report(arguments, Report(*results, VERSION, **surroundings(arguments, assumed)))
    if arguments.json:
        rows = [row._asdict() for row in found.rows(curves=arguments.curves)]
        print_json({"rows": rows}, estimated=experiment.traffic.is_estimated_on(network))
        return
    trials = (
        "1 trial" if experiment.trials == 1 else f"{experiment.trials:,} trials, ± 95% interval"
    )
    say(f"{network.name}: {counted(found.sample_points[-1], 'demand')}, {trials}")
    say()
    _print_ranking(found, arguments.metrics or found.shown_metrics())
    say()
    say_wrapped(f"{found.verdict()} {_audits_in_words(audits)}")
    say_wrapped(" ".join(timing_assumptions(network, experiment.settings)))
    if arguments.report:
        say(f"Wrote {arguments.report}")


def _audits_in_words(audits: Mapping[str, AuditReport]) -> str:
    samples = [
        f"{audit.risks:,} of {audit.sampled_from:,} failures for {name}"
        for name, audit in audits.items()
        if audit.sampled_from
    ]
    but = f", but tried only {listed(samples)}" if samples else ""
    return f"The audit passed each strategy's first plan{but}."


def compare_with_progress(
    work: Sequence[tuple[Network, Experiment]],
    workers: int,
    on_audit: Callable[[str, AuditReport], object] | None = None,
) -> list[Comparison]:
    total, done = sum(each.trials * len(each.strategies) for _, each in work), 0
    with progress_bar("trials") as show:

        def advance(trials: int) -> None:
            nonlocal done
            done += trials
            show(done, total)

        advance(0)
        return [
            runner.compare(*each, workers=workers, on_progress=advance, on_audit=on_audit)
            for each in work
        ]


def _print_ranking(found: Comparison, metrics: Sequence[str]) -> None:
    def header(metric: str) -> str:
        unit = metric_unit(found, metric)
        return METRICS[metric].title + ("" if unit == "demands" else f" ({printable(unit)})")

    columns = (_aligned(metric_column(found, metric)) for metric in metrics)
    rows = zip(found.ranking(), *columns, strict=True)
    print_table(["Strategy", *map(header, metrics)], rows, "<>")


def _aligned(column: Sequence[Figure]) -> list[str]:
    """The means end one under the other, whether or not a margin follows."""
    width = max(len(margin) for _, margin in column)
    return [f"{mean} {margin:{width}}" if width else mean for mean, margin in column]
