"""What every guideline needs between its clauses: look-ups, carried values, and the record."""

from .citing import Cite
from .journal import Journal, blaming
from .market import ONE_DAY, Market, grouped
from .quotes import Quotes
from .today import CalculationDay

__all__ = ["ONE_DAY", "CalculationDay", "Cite", "Journal", "Market", "Quotes", "blaming", "grouped"]
