"""What the command line can set: the base level, the variant and the readings."""

from collections.abc import Iterator
from functools import partial
from typing import Literal

from attrs import evolve

from indexspec.audit.alternatives import other_readings, other_variants
from indexspec.audit.reconcile.runs import Setup
from indexspec.audit.reconcile.scene import Scene
from indexspec.audit.reconcile.suspects.changes import Change, one_of
from indexspec.audit.reconcile.suspects.leaves import with_values
from indexspec.model.spec import Spec

# These readings do not show in a sharp run, and move a level by so many last digits at most.
_OF_ROUNDING, _DIGITS = ("level_basis", "rounding"), 200
# Binary floating point breaks each tie either way, so ties do not prove a rule for them.
_TIES = "ties are rounded otherwise, by floating-point arithmetic or under another reading"


def switches(scene: Scene) -> Iterator[Change]:
    """The base level, and each other variant and reading."""
    setup, judge = scene.setup, scene.judge
    spec, level = setup.spec, judge.values[0]
    if scene.n == 0 and judge.days[0] == spec.start and level > 0:
        yield Change(
            kind="base_level",
            description=f"the index starts at {level:f} (--base-level)",
            setup=partial(with_values, setup, {("base_level",): level}),
            # It fits the first day by construction, so only a round level comes cheap.
            cost=10 * one_of(len(level.normalize().as_tuple().digits)),
            parameter="base_level",
            value=level,
            was=spec.base_level,
        )
    for _, value, other in other_variants(spec):
        description = f"the {value} variant is calculated (--variant {value})"
        yield _switch(setup, other, "variant", "variant", description)
    for switch, value, other in other_readings(spec):
        what = _TIES if switch == "rounding" else "another reading is taken"
        description = f"{what} (--reading {switch}={value})"
        change = _switch(setup, other, "reading", f"readings.{switch}", description)
        if switch in _OF_ROUNDING and abs(scene.size) < _DIGITS * judge.margin(scene.run):
            # Restated levels are allowed a second rounding, in which any blunt run would fit.
            yield from () if setup.is_restated else [evolve(change, is_blunt=True)]
        elif scene.rescheduled_since(change.setup) or scene.is_moved_by(change.setup):
            yield change


def _switch(
    setup: Setup, spec: Spec, kind: Literal["variant", "reading"], name: str, description: str
) -> Change:
    changed = partial(setup._replace, spec=spec)
    return Change(kind=kind, description=description, setup=changed, cost=1, parameter=name)
