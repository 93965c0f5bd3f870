"""The explanation of one day."""

import datetime

from attrs import frozen

from indexspec.audit.alternatives import register_of
from indexspec.audit.explain.account import Account
from indexspec.audit.explain.attribution import attribution
from indexspec.audit.explain.evidence import applied_readings, input_rows
from indexspec.audit.explain.replay import replay
from indexspec.audit.explain.security import history
from indexspec.audit.explain.text import explanation_text
from indexspec.audit.explain.workings import Transcriber
from indexspec.engine.loop import Bound, GuidelineClass, bind, issue
from indexspec.model.clause import exact
from indexspec.model.converters import Day, day_argument
from indexspec.model.data import MarketData
from indexspec.model.fields import checked
from indexspec.model.results import Reweighting
from indexspec.model.spec import Spec


@frozen(kw_only=True, field_transformer=checked)
class Explanation(Account):
    """How one level came about. `str()` abridges it for reading; the fields are whole.

    `previous` is the latest earlier level with a value. `clauses` are those that the workings,
    events and verdicts cite. `contributions_complete` says whether the contributions add up to the
    basket's move, which they do not if a position leaves at other than its previous close.
    """

    def __str__(self) -> str:
        return explanation_text(self)


def explain(
    spec: Spec,
    data: MarketData,
    day: Day,
    *,
    id: str | None = None,
    guideline: GuidelineClass | None = None,
) -> Explanation:
    """Run the index up to `day` and record how that day was calculated.

    With `id`, also say why that security is in or out, and how it came by its shares.
    """
    day = day_argument(day)
    explanation = _explained(bind(spec, data, guideline), day, id)
    issue((*data.warnings, *explanation.warnings))
    return explanation


@exact
def _explained(index: Bound, date: datetime.date, id: str | None) -> Explanation:
    day, register = replay(index, date), register_of(index.spec)
    security = None if id is None else history(id, day, index)
    transcriber = Transcriber(index.spec)
    workings = transcriber.workings(day.trace)
    events = [
        event
        for change in day.step.changes
        for event in (change.events if isinstance(change, Reweighting) else (change,))
    ]
    cited = {
        *(clause for top in workings for working in top.walk() for clause in working.clauses),
        *(change.clause for change in day.step.changes),
        *(verdict.clause for review in day.step.reviews for verdict in review.verdicts),
    }
    contributions, complete = attribution(day, index)
    return Explanation(
        index=index.spec.name,
        document=f"{register.title}, {register.version}",
        level=day.level,
        previous=day.previous_level,
        security=security,
        warnings=tuple(day.warnings),
        events=tuple(events),
        reviews=day.step.reviews,
        contributions=contributions,
        contributions_complete=complete,
        workings=workings,
        clauses=tuple(clause for clause in register.clauses if clause.id in cited),
        readings=applied_readings(index, day, register, cited),
        rows=input_rows(index, day, transcriber.rows),
    )
