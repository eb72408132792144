"""A program written against a release keeps working."""

import json
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from ..servers import clean_environment
from . import interface

ROOT = Path(__file__).parents[2]
RELEASES = sorted(Path(__file__).parent.glob("*/interface.json"))
PUBLIC = (*interface.LIBRARY, "netprotect.cli", "simulations.tasks")


@pytest.fixture(scope="module", params=RELEASES, ids=lambda path: path.parent.name)
def released(request):
    return json.loads(request.param.read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """Runs Python where Django may be set up, which would stay so in the tests' own process."""
    environment = clean_environment(NETPROTECT_DATA_DIR=str(tmp_path_factory.mktemp("data")))

    def run(*arguments):
        done = subprocess.run(
            [sys.executable, *arguments], env=environment, cwd=ROOT, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.fixture(scope="module")
def now(python):
    return json.loads(python("-m", interface.__name__))


def takes_the_same_calls(new, old):
    if old is None or new is None:
        return old == new
    by_position = [each.rstrip("=") for each in old if not each.startswith("*")]
    given = {each.strip("*="): each for each in new}
    return (
        [each.rstrip("=") for each in new[: len(by_position)]] == by_position
        and all(each.strip("*=") in given for each in old)
        and all(given[each.strip("*=")].endswith("=") for each in old if each.endswith("="))
        and all(
            each.endswith("=") or each.startswith(("**", "..."))
            for name, each in given.items()
            if name not in {each.strip("*=") for each in old}
        )
    )


@pytest.mark.parametrize(
    ("new", "holds"),
    [
        (["a", "b=", "c=", "*k"], True),
        (["a=", "b=", "k="], True),
        (["a", "c=", "b=", "*k"], False),
        (["a", "*b=", "*k"], False),
        (["a", "b", "*k"], False),
        (["a", "b=", "*k", "*more"], False),
        (["a", "b="], False),
    ],
)
def test_a_change_of_parameters_is_told_from_a_break(new, holds):
    assert takes_the_same_calls(new, ["a", "b=", "*k"]) == holds


def test_public_names_take_the_calls_that_they_took(released, now):
    broken = [
        f"{module}.{name}"
        for module, names in released["python"].items()
        for name, parameters in names.items()
        if module.startswith(PUBLIC)
        and not (
            name in now["python"].get(module, {})
            and takes_the_same_calls(now["python"][module][name], parameters)
        )
    ]
    assert broken == []


def test_the_library_lists_what_is_public(released):
    for package in interface.LIBRARY:
        for module in map(import_module, interface.modules_in(package)):
            promised = {name.split(".")[0] for name in released["python"].get(module.__name__, ())}
            assert promised <= set(module.__all__) <= set(dir(module)), module.__name__


def test_modules_that_moved_answer_to_their_old_names(released, python):
    imports = "".join(f"import {module}; {module}.__file__\n" for module in released["python"])
    script = f"from {interface.__name__} import set_up_django; set_up_django()\n{imports}"
    script += "from simulations.jobs import cancel; from simulations.runs import jobs\n"
    assert python("-c", script + "print(cancel is jobs.cancel, simulations.jobs is jobs)") == (
        "True True\n"
    )


def test_commands_keep_their_flags_and_choices(released, now):
    for command, flags in released["flags"].items():
        for flag, was in flags.items():
            assert set(was["choices"]) <= set(now["flags"][command][flag]["choices"])
        for flag, stands in now["flags"][command].items():
            assert not stands["required"] or flags[flag]["required"], (command, flag)


def test_routes_stay(released, now):
    assert set(released["routes"]) <= set(now["routes"])
