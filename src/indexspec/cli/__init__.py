"""The command line: argument handling and printing only."""

import importlib
import warnings
from typing import cast

import click

from indexspec.cli.printing import escaped, print_failure, print_note, print_warnings
from indexspec.model.errors import IndexSpecError, IndexSpecWarning, suggestion
from indexspec.model.version import VERSION

# Each command is the function of its name in a module that is imported only when it is used.
_MODULES = {
    "run": "calculating",
    "review": "calculating",
    "intraday": "calculating",
    "check": "checking",
    "explain": "explaining",
    "reconcile": "reconciling",
    "verify": "verifying",
    "conform": "conforming",
    "clauses": "clauses",
    "evaluate": "evaluating",
    "readings": "measuring",
    "schedule": "listing",
    "spec": "listing",
    "example": "listing",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            if ctx.resilient_parsing:
                return None
            ctx.fail(f"No such command '{cmd_name}'. {suggestion(cmd_name, _MODULES)}")
        module = importlib.import_module(f"{__name__}.{_MODULES[cmd_name]}")
        return cast(click.Command, getattr(module, cmd_name))

    def invoke(self, ctx: click.Context) -> object:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("always", IndexSpecWarning)
                warnings.showwarning = lambda message, *_, **__: print_warnings([message])
                return super().invoke(ctx)
        except click.UsageError as error:
            raise click.UsageError(escaped(error.format_message(), keep="\n"), error.ctx) from None
        except IndexSpecError as error:
            print_failure(error)
        except MemoryError:
            print_note("error: there is not enough memory for this input. Give fewer days or ids")
        except RecursionError:
            print_note("error: this input is nested too deeply")
        raise click.exceptions.Exit(2)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="indexspec")
def main() -> None:
    """Calculate, explain and verify five published index guidelines.

    INDEX is a built-in name or the path of a spec file, and DATA a data folder. The exit status is
    0 if all is well, 1 if differences were found, and 2 for bad input or usage.
    """
