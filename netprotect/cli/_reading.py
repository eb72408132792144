"""The arguments that name a network's files, and say how to read them."""

import argparse
from dataclasses import replace

from simulations.engine.errors import InputError
from simulations.formats import TABLE_KINDS, Reading, ReadOptions, read_files

from ._output import warn


def add_files(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="the files that together make the network, or example:NAME",
    )
    add = parser.add_argument_group("reading").add_argument
    add("--default-capacity", type=float, metavar="C", help="for links that state none")
    add("--unit", help="the unit of numbers that carry none, such as Gb/s")
    add(
        "--column",
        action="append",
        default=[],
        metavar="ROLE=HEADER",
        help="which column of a table holds what, such as source=From; may be repeated",
    )
    add("--encoding", help="of text files, such as cp1251, where it cannot be told")
    add("--decimal", choices=(".", ","), metavar=".|,", help="which decides what 1,250 means")
    add(
        "--pair-directions",
        action=argparse.BooleanOptionalAction,
        help="whether A to B and B to A are the two directions of one link",
    )
    add(
        "--merge-names",
        action="store_true",
        help="take nodes or SRLGs with near-equal names, such as Duct 4 and Duct-4, to be one",
    )
    add("--layer", help="to read from a file that has several")
    add("--instance", help="the IS-IS or OSPF process, or VRF, to read from a router's dump")
    add("--area", help="the OSPF area or IS-IS level to read from a router's dump")
    add(
        "--over",
        metavar="NETWORK",
        help="a network file to lay a router's new dump over, or to add the files to",
    )
    add(
        "--table",
        action="append",
        default=[],
        metavar="TABLE=KIND",
        help=f"what a file or sheet lists: {', '.join(TABLE_KINDS)}; may be repeated",
    )


def _pairs(texts: list[str], flag: str, shape: str) -> dict[str, str]:
    for text in texts:
        if "=" not in text:
            raise InputError(f"{flag}: write it as {shape}, not {text!r}")
    return dict(text.split("=", 1) for text in texts)


def read_network(arguments: argparse.Namespace) -> Reading:
    columns = _pairs(arguments.column, "--column", "ROLE=HEADER")
    options = ReadOptions(
        default_capacity=arguments.default_capacity,
        unit=arguments.unit,
        columns={"*": columns} if columns else {},
        kinds=_pairs(arguments.table, "--table", "TABLE=KIND"),
        encoding=arguments.encoding,
        decimal=arguments.decimal,
        pair_directions=arguments.pair_directions,
        merge_names=arguments.merge_names,
        layer=arguments.layer,
        instance=arguments.instance,
        area=arguments.area,
    )
    stored = read_files([arguments.over]) if arguments.over else None
    reading = read_files(arguments.files, options, base=stored.network if stored else None)
    if stored:
        reading = replace(reading, warnings=stored.warnings + reading.warnings)
    for warning in reading.warnings:
        warn(warning)
    return reading
