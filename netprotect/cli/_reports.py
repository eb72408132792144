"""The `--report` flag."""

import argparse
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

from simulations.reports import REPORT_SUFFIXES, AnyReport, render

from ._output import check_output, write_output


def add_report(parser: argparse.ArgumentParser) -> None:
    help_ = f"write {', '.join(REPORT_SUFFIXES)}"
    parser.add_argument("--report", type=Path, metavar="OUT", help=help_)


def check_report(arguments: argparse.Namespace) -> None:
    if arguments.report:
        check_output(arguments.report, REPORT_SUFFIXES, arguments.files)


def surroundings(arguments: argparse.Namespace, assumed: Sequence[str]) -> dict[str, Any]:
    return {"date": date.today(), "file_name": arguments.files, "assumptions": assumed}


def write_report(arguments: argparse.Namespace, report: AnyReport) -> None:
    write_output(arguments.report, render(report, arguments.report.suffix.lower()))
