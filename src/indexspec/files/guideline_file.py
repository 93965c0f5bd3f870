"""A user's own guideline, from the Python file that they name."""

import importlib.util
import inspect
import sys
import traceback
from pathlib import Path
from typing import Any

from indexspec.guidelines.base import Guideline
from indexspec.model.errors import InputError, Source

_MODULE = "indexspec_own_guideline"


def load_guideline(path: Path) -> type[Guideline[Any, Any]]:
    """Run the file as a module, and give the one Guideline class that it defines."""
    found = importlib.util.spec_from_file_location(_MODULE, path)
    if found is None or found.loader is None or not path.is_file():
        raise InputError("this is not a Python file", Source(file=str(path)))
    module = sys.modules[_MODULE] = importlib.util.module_from_spec(found)
    try:
        found.loader.exec_module(module)
    except Exception as error:  # the user's code may raise anything
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == found.origin]
        source = Source(file=str(path), row=lines[-1] if lines else getattr(error, "lineno", None))
        raise InputError(f"{type(error).__name__}: {error}", source) from None
    own = (x for x in vars(module).values() if isinstance(x, type) and x.__module__ == _MODULE)
    classes = {x for x in own if issubclass(x, Guideline) and not inspect.isabstract(x)}
    if len(classes) != 1:
        cause = f"this file defines {len(classes)} complete Guideline classes, not one"
        raise InputError(cause, Source(file=str(path)), "It needs first_step, step and holdings")
    return classes.pop()
