"""What programs and scripts can rely on, as plain values. Run at a release to write its record."""

import importlib
import inspect
import json
import re
import sys
from pathlib import Path

import attrs
import click

import indexspec
from indexspec.audit.functions import clause_functions
from indexspec.cli import main


def parameters(function):
    """Each parameter's name, how it may be passed, and whether it must be."""
    return [
        [one.name, one.kind.name.lower(), one.default is one.empty]
        for one in inspect.signature(function).parameters.values()
    ]


def described(item):
    if not isinstance(item, type):
        return {"parameters": parameters(item)} if inspect.isfunction(item) else {}
    own = [base for base in item.__mro__ if base.__module__.startswith("indexspec")]
    names = sorted({name for base in own for name in vars(base) if name[0] != "_"})
    members = {name: getattr(item, name) for name in names}
    return {
        **({"parameters": parameters(item)} if attrs.has(item) else {}),
        "members": {
            name: parameters(x) if inspect.isfunction(x) or inspect.ismethod(x) else None
            for name, x in members.items()
        },
    }


def find(path):
    module, _, name = path.rpartition(".")
    return getattr(importlib.import_module(module), name)


def commands():
    context = click.Context(main)
    found = {name: main.get_command(context, name) for name in main.list_commands(context)}
    return {
        name: {
            word: {"required": one.required, "choices": list(getattr(one.type, "choices", ()))}
            for one in command.params
            for word in (*one.opts, *one.secondary_opts)
            if isinstance(one, click.Option)
        }
        for name, command in found.items()
    }


def documented_names(api_page):
    for module, table in re.findall(r"^## `(.*?)`\n(.*?)(?=^## |\Z)", api_page, re.M | re.S):
        yield from (f"{module}.{name}" for name in re.findall(r"^\| `(\w+)", table, re.M))


def surface(api_page):
    indices = indexspec.index_names()
    clauses = (x for index in indices for x in clause_functions(index).values())
    paths = {*documented_names(api_page), *(f"{x.__module__}.{x.__name__}" for x in clauses)}
    registers = map(indexspec.load_register, indices)
    return {
        "names": {path: described(find(path)) for path in sorted(paths)},
        "commands": commands(),
        "clauses": [clause.id for register in registers for clause in register.clauses],
    }


if __name__ == "__main__":
    json.dump(surface(Path("docs/api.md").read_text("utf-8")), sys.stdout)
