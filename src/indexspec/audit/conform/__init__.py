"""Conformance of an engine that only gives levels."""

from indexspec.audit.conform.cases import Case, load_cases
from indexspec.audit.conform.checking import conform
from indexspec.audit.conform.folders import judge_cases, write_cases
from indexspec.audit.conform.results import Conformance

__all__ = ["Case", "Conformance", "conform", "judge_cases", "load_cases", "write_cases"]
