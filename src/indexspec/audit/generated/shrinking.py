"""Making a failing scenario as small as it will go."""

from collections.abc import Callable, Iterator

from attrs import evolve, fields

from indexspec.audit.generated.invariants import Violation, check_scenario
from indexspec.audit.generated.scenario import Scenario
from indexspec.audit.generated.story import USD, Story
from indexspec.engine.loop import GuidelineClass

_OPTIONAL_CELLS = ("announced", "ad_hoc", "free_float", "from_merger", "special", "currency")


def shrink_scenario(scenario: Scenario, fails: Callable[[Scenario], bool]) -> Scenario:
    """A smaller scenario that still `fails`, from which no single thing more can be taken.

    Episodes, days and stocks go, and prices stop moving; ex-prices stay theoretical. The spec only
    loses readings. A smaller scenario may end in an error, so `fails` must allow for that.
    """
    story, before = scenario.story, None
    while story != before:
        before = story
        for smaller in _STEPS:
            tried = 0  # a step lists its candidates in a fixed order: go on from the same place
            while candidates := list(smaller(story))[tried:]:
                for candidate in candidates:
                    if fails(Scenario(candidate)):
                        story = candidate
                        break
                    tried += 1
    return Scenario(story)


def shrink_violation(violation: Violation, *, guideline: GuidelineClass | None = None) -> Violation:
    """The same invariant, broken by a smaller scenario."""

    def broken(scenario: Scenario) -> tuple[Violation, ...]:
        return check_scenario(scenario, [violation.invariant], guideline=guideline)

    return broken(shrink_scenario(violation.scenario, lambda one: bool(broken(one))))[0]


def _fewer_days(story: Story) -> Iterator[Story]:
    for count, day in enumerate(story.days[:-1], 1):
        if day > story.spec.start:
            episodes = tuple(one for one in story.episodes if one.day <= day)
            snapshots = tuple(one for one in story.snapshots if one.day <= day)
            yield evolve(story, days=story.days[:count], episodes=episodes, snapshots=snapshots)


def _fewer_episodes(story: Story) -> Iterator[Story]:
    for gone in story.episodes:
        yield evolve(story, episodes=tuple(one for one in story.episodes if one is not gone))


def _fewer_stocks(story: Story) -> Iterator[Story]:
    for gone in reversed(story.stocks):
        if sum(one.role != "spun_off" for one in story.stocks if one is not gone):
            yield evolve(story, stocks=tuple(one for one in story.stocks if one is not gone))


def _plainer_market(story: Story) -> Iterator[Story]:
    if not story.still:
        yield evolve(story, still=True)
    if any(one.late for one in story.snapshots):
        yield evolve(story, snapshots=tuple(one for one in story.snapshots if not one.late))
    for foreign in (one for one in story.stocks if one.currency != USD):
        stocks = (evolve(one, currency=USD) if one is foreign else one for one in story.stocks)
        yield evolve(story, stocks=tuple(stocks))
    for field in fields(type(story.spec.readings)):
        if getattr(story.spec.readings, field.name) != field.default:
            readings = evolve(story.spec.readings, **{field.name: field.default})
            yield evolve(story, spec=evolve(story.spec, readings=readings))


def _plainer_episodes(story: Story) -> Iterator[Story]:
    for own in story.episodes:
        cells = {name: cell for name, cell in own.cells.items() if name not in _OPTIONAL_CELLS}
        until = own.day if own.kind in ("gap", "disruption") else None
        for plain in (evolve(own, cells=cells), evolve(own, part=0), evolve(own, until=until)):
            if plain != own:
                yield evolve(
                    story, episodes=tuple(plain if x is own else x for x in story.episodes)
                )


_STEPS = (_fewer_episodes, _fewer_days, _fewer_stocks, _plainer_market, _plainer_episodes)
