"""What programs can rely on, as data. Run in a release's checkout, it prints its interface.json."""

import argparse
import ast
import dis
import inspect
import json
import os
import pkgutil
import re
from importlib import import_module
from itertools import pairwise
from pathlib import Path

LIBRARY = ("simulations.engine", "simulations.formats", "simulations.reports", "simulations.export")


def modules_in(package):
    yield package
    for found in pkgutil.iter_modules(getattr(import_module(package), "__path__", [])):
        if not found.name.startswith("_") and found.name != "migrations":
            yield from modules_in(f"{package}.{found.name}")


def defined_in(module):
    """The names without an underscore that a module's own statements make."""
    names = []
    for node in ast.parse(Path(module.__file__).read_text(encoding="utf-8")).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.append(node.name)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            for target in getattr(node, "targets", None) or [node.target]:
                names += [each.id for each in ast.walk(target) if isinstance(each, ast.Name)]
    return [name for name in names if not name.startswith("_")]


def parameters_of(thing):
    """Each as `name`, with `=` if it is optional, `*` first if it cannot be given by position."""
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return None
    marks = {"KEYWORD_ONLY": "*", "VAR_POSITIONAL": "...", "VAR_KEYWORD": "**"}
    return [
        marks.get(each.kind.name, "") + each.name + "=" * (each.default is not each.empty)
        for each in parameters
    ]


def members_of(thing):
    """Of a class: what it or a base of ours declares, and what its methods set on `self`."""
    names = set()
    for base in thing.__mro__:
        if base.__module__.startswith("simulations"):
            names |= {*vars(base), *vars(base).get("__annotations__", ())}
            for method in filter(inspect.isfunction, vars(base).values()):
                names.update(
                    store.argval
                    for load, store in pairwise(dis.get_instructions(method))
                    if store.opname == "STORE_ATTR" and load.argval == "self"
                )
    return sorted(name for name in names if not name.startswith("_"))


def describe(module_name, name):
    """The parameters of a name, and of its members if it is a class."""
    thing = getattr(import_module(module_name), name)
    is_ours = str(getattr(thing, "__module__", "")).startswith(("simulations", "netprotect"))
    found = {name: parameters_of(thing) if is_ours and callable(thing) else None}
    if is_ours and inspect.isclass(thing) and not hasattr(thing, "_meta"):
        for member in members_of(thing):
            method = getattr(thing, member, None)
            found[f"{name}.{member}"] = parameters_of(method) if inspect.isroutine(method) else None
    return found


def flags():
    cli, found = import_module("netprotect.cli"), {}
    for name in cli._COMMANDS:
        [commands] = [
            each
            for each in cli._parser(name)._actions
            if isinstance(each, argparse._SubParsersAction)
        ]
        found[name] = {
            flag: {"choices": list(action.choices or ()), "required": action.required}
            for action in commands.choices[name]._actions
            for flag in action.option_strings
        }
    return found


def routes(patterns=None, prefix=""):
    for each in patterns or import_module("netprotect.urls").urlpatterns:
        route = prefix + re.sub(r"<(\w+:)?\w+>", r"<\1>", str(each.pattern))
        yield from routes(each.url_patterns, route) if hasattr(each, "url_patterns") else [route]


def set_up_django():
    os.environ["DJANGO_SETTINGS_MODULE"] = "netprotect.settings"
    import_module("django").setup()


def python_names():
    found = {"netprotect.cli": describe("netprotect.cli", "main")}
    for module in map(import_module, modules_in("simulations")):
        names = {*defined_in(module), *getattr(module, "__all__", ())}
        found[module.__name__] = {
            key: value
            for name in sorted(names)
            for key, value in describe(module.__name__, name).items()
        }
    return found


if __name__ == "__main__":
    set_up_django()
    whole = {"python": python_names(), "flags": flags(), "routes": sorted(set(routes()))}
    print(json.dumps(whole, separators=(",", ":")))
