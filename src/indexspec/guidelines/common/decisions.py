"""The determinations that several guidelines have, alike."""

from typing import ClassVar

from attrs import field, frozen

from indexspec.model.converters import as_decimal, as_decimal_or_none
from indexspec.model.fields import Id, NonNegative, Positive, checked
from indexspec.model.records import Decision
from .citing import Cite
from .journal import Journal


@frozen(kw_only=True, field_transformer=checked)
class AboutSecurity(Decision):
    """A decision on `id`, of which a day has one of each kind."""

    unique: ClassVar[tuple[str, ...]] = ("date", "id")

    id: Id


@frozen(kw_only=True, field_transformer=checked)
class Removal(AboutSecurity):
    """`id` leaves before the open of `date`, at `price` or else its last price."""

    tag = "removal"

    price: NonNegative | None = field(converter=as_decimal_or_none, default=None)


@frozen(kw_only=True, field_transformer=checked)
class ShareAdjustment(AboutSecurity):
    """The shares of `id` are multiplied by `factor` on `date`; 1 means no adjustment.

    It stands for that day's actions that have no rule, or for the one of type `action`.
    """

    tag = "share_adjustment"

    factor: Positive = field(converter=as_decimal)
    action: str | None = None


@frozen(kw_only=True, field_transformer=checked)
class PriceCorrection(AboutSecurity):
    """The close of `id` on `date`, left on file as first published, was corrected to `price`."""

    tag = "price_correction"

    price: Positive = field(converter=as_decimal)


@frozen(kw_only=True, field_transformer=checked)
class MethodologyChange(Decision):
    """The methodology changes on `date`. It is recorded and its notice checked; no rule changes."""

    tag = "methodology_change"


def note_methodology_change(row: MethodologyChange, clause: Cite, journal: Journal) -> None:
    """Record a change. No spec can follow it, so that is warned of."""
    journal.note(row.tag, clause, row=row)
    message = "the methodology changes, but the run goes on under the rules of its spec"
    journal.warn("methodology-change", message, row=row)
