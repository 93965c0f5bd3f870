"""English text analysis: words, stems, and how often keywords occur.

`analyse` and `phrase_count` state the rules. `keyword_counts`, `token_count` and `tally` reach the
same numbers faster.
"""

from indexspec.methods.text.analysis import STOP_WORDS, Term, analyse, phrase, phrase_count, words
from indexspec.methods.text.counting import Tally, keyword_counts, tally, token_count
from indexspec.methods.text.porter import stem

__all__ = [
    "STOP_WORDS",
    "Tally",
    "Term",
    "analyse",
    "keyword_counts",
    "phrase",
    "phrase_count",
    "stem",
    "tally",
    "token_count",
    "words",
]
