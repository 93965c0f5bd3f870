"""The spec of `motif-defense`."""

from attrs import field, frozen

from indexspec.guidelines.defense.parameters import DefenseSpec
from indexspec.model.converters import as_decimal, as_texts
from indexspec.model.fields import Count, Id, Proportion, Span, checked


@frozen(kw_only=True, field_transformer=checked)
class ThemeRules:
    """Which companies belong to the theme. `history_window` is in calendar days."""

    sub_industries: tuple[Id, ...] = field(converter=as_texts)
    forms: tuple[Id, ...] = field(converter=as_texts)
    history_window: Span
    min_exposure: Proportion = field(converter=as_decimal)


@frozen(kw_only=True, field_transformer=checked)
class CommitteeRules:
    """Business days: from the keyword review to the Observation Day, and of normal notice."""

    keyword_review: Count
    component_notice: Count


@frozen(kw_only=True, field_transformer=checked)
class TradingDisruptionRules:
    """A Trading Disruption counts if longer than `minutes`, or in the last `closing_minutes`."""

    minutes: Count
    closing_minutes: Count


@frozen(kw_only=True, field_transformer=checked)
class MotifSpec(DefenseSpec):
    """The parameters of the Motif index."""

    converts_currencies = False

    theme: ThemeRules
    committee: CommitteeRules
    trading_disruption: TradingDisruptionRules
