"""The explanation of one day."""

import datetime

from attrs import evolve, frozen

from indexspec.audit.alternatives import register_of
from indexspec.audit.explain import sentences
from indexspec.audit.explain.account import Account
from indexspec.audit.explain.attribution import attribution
from indexspec.audit.explain.derivations import Derivations
from indexspec.audit.explain.effects import effects
from indexspec.audit.explain.evidence import applied_readings, input_rows
from indexspec.audit.explain.replay import replay
from indexspec.audit.explain.security import history
from indexspec.audit.explain.summary import position_row, summary_text
from indexspec.audit.explain.text import POSITIONS, workings_text
from indexspec.audit.explain.workings import Transcriber
from indexspec.audit.reviews.turnover import turnover
from indexspec.engine.loop import Bound, GuidelineClass, bind, issue
from indexspec.model.clause import exact
from indexspec.model.converters import Day, day_argument
from indexspec.model.data import MarketData
from indexspec.model.display import counted, html_chart, html_summary, html_table
from indexspec.model.fields import checked
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.results import Reweighting, warnings_table
from indexspec.model.spec import Spec

_RECENT_DAYS = 30


@frozen(kw_only=True, field_transformer=checked, repr=False)
class Explanation(Account):
    """How one level came about. `str()` tells it in short; the fields are whole.

    `previous` is the latest earlier level with a value. `clauses` are those that the workings,
    events and verdicts cite. `contributions_complete` says whether the contributions add up to the
    basket's move, which they do not if a position leaves at other than its previous close.
    `derivations` lead to the level, and `recent` are the levels of the 30 days up to it.
    """

    def __str__(self) -> str:
        return summary_text(self)

    def workings_text(self) -> str:
        """The full trace as text, with its clauses, readings and input rows."""
        return workings_text(self)

    def __repr__(self) -> str:
        value = self.level.value
        level = "no level" if value is None else f"level {value:f} ({self.level.status})"
        counts = f"{counted(len(self.events), 'event')}, {counted(len(self.warnings), 'warning')}"
        return f"<Explanation of {self.index} on {self.level.date}: {level}, {counts}>"

    @exact
    def _repr_html_(self) -> str:
        told = ((sentences.happened(self, x), sentences.on_the_level(self, x)) for x in self.told)
        headings = POSITIONS.replace(">", "").split("|")
        return html_summary(
            repr(self),
            html_table("In short", (), ((text,) for text in sentences.lead(self))),
            html_chart("Level", [(x.date, x.value) for x in self.recent if x.value is not None]),
            html_table("Events", ("what happened", "effect on the level"), told),
            html_table("Positions", headings, map(position_row, self.contributions)),
            warnings_table(self.warnings),
        )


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
    derivations = Derivations(index, day)
    found = effects(index, day, derivations, id)
    concerned = (id, *(x.events[0].id for x in found), *(x.id for x in contributions[:1]))
    moves = (
        turnover(index.spec, x, day.reviews, day.changes, day.holdings) for x in day.step.reviews
    )
    judged = [security.verdict.clause] if security and security.verdict else []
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
        clauses=tuple(clause for clause in register.clauses if clause.id in {*cited, *judged}),
        readings=applied_readings(index, day, register, cited),
        rows=input_rows(index, day, transcriber.rows),
        effects=found,
        derivations=derivations.of_level(next(filter(None, concerned), "")),
        turnover=tuple(moves),
        recent=tuple(evolve(x, layers=FrozenMap()) for x in day.levels[-_RECENT_DAYS:]),
    )
