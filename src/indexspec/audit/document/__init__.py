"""A user's copy of a guideline, held passage by passage against the register's fingerprints."""

from indexspec.audit.document.checking import check_document, check_text
from indexspec.audit.document.results import DocumentCheck, Passage
from indexspec.audit.document.wording import significant

__all__ = ["DocumentCheck", "Passage", "check_document", "check_text", "significant"]
