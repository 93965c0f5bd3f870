"""For testing your own Python engine: the golden fixtures for pytest, and hypothesis strategies."""

from importlib.util import find_spec

from indexspec.model.errors import missing_extra

for _package in ("pytest", "hypothesis"):
    if find_spec(_package) is None:
        raise ModuleNotFoundError(
            f"indexspec.testing: {missing_extra(_package, 'testing')}", name=_package
        )

from indexspec.testing import strategies  # noqa: E402
from indexspec.testing.golden import assert_conforms, fixture_params  # noqa: E402

__all__ = ["assert_conforms", "fixture_params", "strategies"]
