"""The invariants, and putting a scenario through them."""

import traceback
from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from pathlib import Path

from attrs import field, frozen

from indexspec.audit.generated.folder import Folder
from indexspec.audit.generated.invariants import forms, timing
from indexspec.audit.generated.invariants.flat import flat
from indexspec.audit.generated.invariants.trial import BrokenError, Trial
from indexspec.audit.generated.scenario import Scenario
from indexspec.engine.loop import GuidelineClass
from indexspec.files.output import write_folder
from indexspec.model.errors import IndexSpecError, InputError, suggestion
from indexspec.model.results import Result

_COMPARISONS: Mapping[str, Callable[[Trial, Result], None]] = {
    "renamed": forms.renamed,
    "reordered": forms.reordered,
    "requoted": forms.requoted,
    "split": forms.split,
    "departed": forms.departed,
    "known": timing.known,
    "resumed": timing.resumed,
    "restarted": timing.restarted,
    "traced": forms.traced,
}
INVARIANTS = ("ends", "flat", *_COMPARISONS)
"""The name of each invariant."""


@frozen(kw_only=True)
class Violation:
    """An invariant that a scenario breaks. `compared` is the other folder that showed it."""

    invariant: str
    message: str
    scenario: Scenario = field(repr=False)
    compared: Folder | None = field(default=None, repr=False)

    def __str__(self) -> str:
        story = self.scenario.story
        return f"{story.index}, seed {story.seed}, {self.invariant}: {self.message}"

    def write(self, folder: str | PathLike[str]) -> None:
        """Save the scenario as a data folder, with the other one in `compared/`."""
        files = {**self.scenario.files(), "README.txt": f"Synthetic data. {self}\n"}
        if self.compared and self.compared != self.scenario.folder:
            files |= {f"compared/{name}": text for name, text in self.compared.files().items()}
        write_folder(Path(folder), files)


def check_scenario(
    scenario: Scenario,
    invariants: Iterable[str] = INVARIANTS,
    *,
    guideline: GuidelineClass | None = None,
) -> tuple[Violation, ...]:
    """The invariants that a scenario breaks. `guideline` puts a class of your own to the test."""
    return violations(Trial(scenario, guideline), invariants)


def violations(trial: Trial, invariants: Iterable[str]) -> tuple[Violation, ...]:
    """As `check_scenario`, for a caller that also wants the trial's ending."""
    found = []
    for name in invariants:
        if name not in INVARIANTS:
            raise InputError(f"there is no invariant '{name}'", remedy=suggestion(name, INVARIANTS))
        trial.compared = None
        if message := _problem(trial, name):
            scenario, compared = trial.scenario, trial.compared
            found.append(
                Violation(invariant=name, message=message, scenario=scenario, compared=compared)
            )
            if name == "ends":
                break
    return tuple(found)


def _problem(trial: Trial, name: str) -> str:
    try:
        if name == "flat":
            flat(trial)
        elif isinstance(result := trial.ending, Result) and name != "ends":
            _COMPARISONS[name](trial, result)
    except BrokenError as error:
        return str(error)
    except IndexSpecError as error:
        return f"there is an error where there should be levels: {error}"
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        return f"{error!r} in {Path(place.filename).name}, line {place.lineno}"
    return ""
