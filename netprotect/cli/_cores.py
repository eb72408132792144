"""How many processes to spread work over."""

import argparse

from simulations.machine import available_cores


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number of at least 1, not {text!r}")
    return int(text)


def add_workers(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--workers",
        type=_positive,
        default=available_cores(),
        metavar="N",
        help="processes to spread the trials over (default: one for each core)",
    )
