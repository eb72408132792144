"""The command that repeats an experiment."""

import shlex
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass
from typing import TYPE_CHECKING, Any

from simulations.engine.experiment import Experiment

if TYPE_CHECKING:
    from simulations.engine.tuning import TuningRules

# Given even at their defaults, which a later release may change.
_ALWAYS = ("strategies", "trials", "seed")
OF_TRIALS = ("strategies", "trials", "faults", "sample_every", "today", "max_recovery_ms")
"""The settings that mean something only to a comparison."""


def command_line(experiment: Experiment, file_name: str | Sequence[str]) -> str:
    """`netprotect compare`, quoted for a POSIX shell, on one file or several."""
    return " ".join(comparison_command(experiment, file_name))


def optimize_command_line(
    experiment: Experiment, file_name: str | Sequence[str], time_limit: float
) -> str:
    """`netprotect optimize`, likewise."""
    return " ".join(planner_command(experiment, file_name, time_limit))


def fix_command_line(
    experiment: Experiment,
    file_name: str | Sequence[str],
    rules: "TuningRules",
    reserved: str,
    module: float,
) -> str:
    """`netprotect tune`, likewise."""
    return " ".join(fix_command(experiment, file_name, rules, reserved, module))


def comparison_command(experiment: Experiment, file_name: str | Sequence[str]) -> list[str]:
    """The command in the pieces between which a line may break."""
    return ["netprotect compare", *_files(file_name), *_options(experiment)]


def planner_command(
    experiment: Experiment, file_name: str | Sequence[str], time_limit: float
) -> list[str]:
    own = [f"--strategy {experiment.strategies[0]}", f"--time-limit {written(time_limit, '')}"]
    options = _options(experiment, OF_TRIALS)
    return ["netprotect optimize", *_files(file_name), *own, *options, "-o plan.json"]


def purchase_command(
    experiment: Experiment, file_name: str | Sequence[str], strategy: str, module: float
) -> list[str]:
    own = [f"--strategy {strategy}", f"--module {written(module, '')}"]
    return ["netprotect buy", *_files(file_name), *own, *_options(experiment, OF_TRIALS)]


def fix_command(
    experiment: Experiment,
    file_name: str | Sequence[str],
    rules: "TuningRules",
    reserved: str,
    module: float,
) -> list[str]:
    own = [f"--strategy {experiment.strategies[0]}", *_options(rules, ["pinned"])]
    # With `=`, an id that starts with a dash is not taken for a flag.
    own += [f"--pin={shlex.quote(link)}" for link in rules.pinned]
    own += [f"--reserved {reserved}", f"--module {written(module, '')}"]
    options = _options(experiment, OF_TRIALS)
    return ["netprotect tune", *_files(file_name), *own, *options, "-o tuned.json"]


def _files(file_name: str | Sequence[str]) -> list[str]:
    names = [file_name] if isinstance(file_name, str) else file_name
    return [shlex.quote(f"./{name}" if name.startswith("-") else name) for name in names]


def _options(group: Any, left_out: Collection[str] = ()) -> Iterator[str]:
    """Read from the fields, so that a new setting cannot be left out."""
    for field in fields(group):
        value, flag = getattr(group, field.name), field.name.replace("_", "-")
        if is_dataclass(value):
            yield from _options(value)
        elif field.name in left_out or (value == field.default and field.name not in _ALWAYS):
            continue
        elif isinstance(value, bool):
            yield f"--{flag}" if value else f"--no-{flag}"
        else:
            yield f"--{flag} {shlex.quote(written(value, ':' if flag == 'bandwidth' else ','))}"


def written(value: object, separator: str) -> str:
    """A setting with every digit kept."""
    if isinstance(value, Mapping):
        return separator.join(f"{key}={written(part, separator)}" for key, part in value.items())
    if isinstance(value, tuple | list):
        return separator.join(written(part, separator) for part in value)
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)
