"""`reproduce`."""

import argparse
from pathlib import Path

from simulations import reports
from simulations.engine.comparison import Comparison
from simulations.engine.errors import InputError
from simulations.engine.studies import STUDIES, Case, Study
from simulations.formats import load_example
from simulations.reports.study_tables import study_tables
from simulations.version import VERSION

from ._compare import compare_with_progress
from ._cores import add_workers
from ._experiments import names
from ._output import add_json, print_json, print_table, say, say_wrapped, write_output


def reproduce_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "studies:\n" + "\n".join(f"  {name:10}{s.title}" for name, s in STUDIES.items())
    add = parser.add_argument
    add("study", choices=STUDIES, metavar="STUDY")
    add("--trials", type=int, metavar="N", help="(default: the study's own)")
    add("--strategies", type=names, metavar="A,B", help="in place of the study's own")
    add("--figures", type=Path, metavar="DIR", help="draw the curves there, as SVG")
    add_workers(parser)
    add_json(parser)


def reproduce(arguments: argparse.Namespace) -> None:
    study = STUDIES[arguments.study]
    cases = study.cases(
        lambda name: load_example(name).network, arguments.trials, arguments.strategies
    )
    if arguments.figures:
        try:
            arguments.figures.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"--figures {arguments.figures}: {error.strerror}") from error
    found = compare_with_progress([case[1:] for case in cases], arguments.workers)
    rows = study.rows({case.name: each for case, each in zip(cases, found, strict=True)})
    for case, comparison in zip(cases, found, strict=True) if arguments.figures else ():
        _draw(study, case, comparison, arguments.figures)
    if arguments.json:
        print_json({"rows": [row._asdict() for row in rows]})
        return
    say_wrapped(f"{study.title}. {study.citation} {study.stand_in}")
    for table in study_tables(study, rows, cases[0].network.unit):
        say(table.title, gap=True)
        lines = (
            [
                label,
                *(
                    f"{c.mean} {c.margin}".strip() + (f" [{c.paper}]" if c.paper else "")
                    for c in cells
                ),
            ]
            for label, cells in table.rows
        )
        print_table(["", *table.headers], lines, "<>")
    say("Ours ± its 95% interval, and [the paper's figure]. The paper found:", gap=True)
    for finding in study.findings:
        say(f"  {finding}")


def _draw(study: Study, case: Case, comparison: Comparison, folder: Path) -> None:
    report = reports.Report(case.network, case.experiment, comparison, {}, {}, VERSION)
    for metric in study.curves or study.finals[:2]:
        if any(tally.final(metric) for tally in comparison.tallies.values()):
            name = "-".join(filter(None, (study.name, case.name, metric))).replace("/", "-")
            write_output(folder / f"{name}.svg", reports.render_image(report, metric, ".svg"))
