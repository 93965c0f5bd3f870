"""At theoretical ex-prices and otherwise constant prices, the level is flat."""

import datetime
from collections.abc import Iterator, Mapping
from itertools import pairwise

from attrs import evolve

from indexspec.audit.generated import terms
from indexspec.audit.generated.invariants.trial import BrokenError, Trial
from indexspec.audit.generated.market import Market
from indexspec.audit.generated.scenario import Scenario
from indexspec.audit.generated.settings.base import Allowance, Setting
from indexspec.audit.generated.story import first_id
from indexspec.engine.loop import bind, steps
from indexspec.model.clause import exact
from indexspec.model.errors import IndexSpecError
from indexspec.model.results import Holdings


def flat(trial: Trial) -> None:
    """Each level is the one before, less fees, within rounding and the guideline's allowances."""
    still = Scenario(evolve(trial.story, still=True))
    trial.compared = still.folder
    market, setting = still.market, trial.setting
    allowances = [*setting.allowances(market), *_payouts(market, setting)]
    rounding, closes = setting.rounding(market), list(_closes(trial, still))
    for (before, level, held), (day, following, now_held) in pairwise(closes):
        due = [one for one in allowances if one.first <= day and one.last > before]
        least, most = 1 - sum(one.fall for one in due), 1 + sum(one.rise for one in due)
        if len(due) == 1 and held.shares == now_held.shares:
            least, most = _lone_payout(market, setting, held, day) or (least, most)
        if not (level and following):
            continue
        growth = following / level / setting.after_fees(still.spec, (day - before).days)
        slack = (rounding + trial.unit(min(level, following))) * max(growth, 1)
        if not least - slack <= growth <= most + slack:
            allowed = f"{least - 1:+.4%} to {most - 1:+.4%}" if due else "nothing"
            raise BrokenError(
                f"on {day} the level goes from {level} to {following}: {growth - 1:+.4%} after "
                f"fees, where the guideline allows {allowed}"
            )


@exact
def _closes(trial: Trial, still: Scenario) -> list[tuple[datetime.date, float, Holdings]]:
    """Each level with that close's basket, up to any error."""
    found = []
    try:
        index = bind(still.spec, still.data, trial.guideline)
        for day, step in steps(index):
            if step.level and step.level.value is not None:
                found.append((day, float(step.level.value), index.holdings(step.state)))
    except IndexSpecError:
        pass
    return found


def _payouts(market: Market, setting: Setting) -> Iterator[Allowance]:
    """What the index leaves out of a payout shows on the ex-date, or once the stock trades again.

    Until then its carried price is too high, so the index gains if it is paid in that stock.
    """
    for one in market.of_kind(*terms.ACTIONS):
        id, day = one.episode.id, one.episode.day
        if part := setting.left_out(market.story.spec, one.episode):
            size = part * (one.before - one.after) / min(one.after, market.shares[day][id].price)
            last = setting.shown_by(market, id, day)
            is_prompt = last == day and day in market.closes.get(id, ())
            yield Allowance(day, last, size, 0 if is_prompt else size)


def _lone_payout(
    market: Market, setting: Setting, held: Holdings, day: datetime.date
) -> tuple[float, float] | None:
    """If a payout is all that happens between two closes, its effect is known exactly."""
    since = [one for one in market.happenings if held.date < one.episode.day <= day]
    if len(since) != 1 or not {held.date, day} <= market.closes.get(since[0].episode.id, {}).keys():
        return None
    (one,) = since
    if not (part := setting.left_out(market.story.spec, one.episode)):
        return None
    weights: Mapping[str, float] = {first_id(x.id): float(x.weight) for x in held.components}
    paid = weights.get(one.episode.id, 0) * (1 - one.after / one.before)
    growth = (1 - paid) / (1 - paid * (1 - part))
    return growth, growth
