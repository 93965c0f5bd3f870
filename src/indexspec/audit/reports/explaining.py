"""The page of one day's explanation."""

from indexspec.audit.explain import sentences, summary
from indexspec.audit.explain.account import Account
from indexspec.audit.explain.text import workings_text
from indexspec.audit.reports import listings
from indexspec.audit.reports.charts import chart
from indexspec.audit.reports.rendering import render
from indexspec.audit.reports.reviewing import OWN_FILES, sides
from indexspec.model.clause import exact

_CHART_HEIGHT = 170


@exact
def explanation_page(day: Account) -> str:
    """Every event and position of the day, with the full trace folded below."""
    clauses = {x.id: x for x in day.clauses}
    return render(
        "explanation.html",
        own=OWN_FILES,
        day=day,
        sentences=sentences,
        security=list(summary.security_sentences(day, day.security)) if day.security else (),
        reviews=[(moves, sides(moves, clauses)) for moves in day.turnover],
        level_chart=chart("level", day.recent, [x.value for x in day.recent], _CHART_HEIGHT),
        positions=[summary.position_row(x) for x in day.contributions],
        workings=workings_text(day),
        figure=listings.figure,
    )
