"""The report of a reconciliation."""

import datetime
from collections.abc import Iterable, Sequence
from decimal import Decimal

from indexspec.audit.alternatives import distance_bp
from indexspec.audit.plaintext import basis_points, short
from indexspec.audit.reconcile import Difference, Reconciliation
from indexspec.audit.reconcile.text import holdings_lines, remedy_sentences, verdict
from indexspec.audit.reports.charts import Chart, chart
from indexspec.audit.reports.rendering import render
from indexspec.model.clause import exact
from indexspec.model.display import some
from indexspec.model.results import Level

_HEIGHT, _REMAINDER_HEIGHT = 260, 160


@exact
def reconciliation_page(found: Reconciliation, published: Iterable[datetime.date]) -> str:
    """One page with the findings and a chart of the difference. `published` are the days given."""
    unknown = set(found.not_calculated)
    days = sorted(x for x in published if found.first <= x <= found.last and x not in unknown)
    charts = [_chart("published less calculated", found, days, found.differences, _HEIGHT)]
    if found.remaining and any(x.remedies for x in found.breaks):
        charts.append(
            _chart("left by the remedies", found, days, found.remaining, _REMAINDER_HEIGHT)
        )
    return render(
        "reconciliation.html",
        found=found,
        verdict=verdict(found),
        charts=list(filter(None, charts)),
        sentences=lambda x: remedy_sentences(x, found.last),
        holdings="\n".join(holdings_lines(found)),
        difference_rows=[
            (x.date, short(x.published), short(x.calculated) or "no level", basis_points(_size(x)))
            for x in found.differences
        ],
        figure=lambda size: f"{basis_points(size)} bp",
        short=short,
        some=some,
    )


def _size(difference: Difference) -> Decimal | None:
    return distance_bp(difference.published, difference.calculated)


def _chart(
    name: str,
    found: Reconciliation,
    days: Sequence[datetime.date],
    differences: Sequence[Difference],
    height: int,
) -> Chart | None:
    sizes, breaks = {x.date: _size(x) for x in differences}, {x.date for x in found.breaks}
    # A chart shades the days that are not official, which here marks the breaks.
    marked = [
        Level(date=day, value=Decimal(0), status="indicative" if day in breaks else "official")
        for day in days
    ]
    values = [sizes.get(day, Decimal(0)) for day in days]
    drawn = chart(f"{name}, in basis points", marked, values, height)
    return drawn and drawn._replace(bands=tuple(x._replace(kind="break") for x in drawn.bands))
