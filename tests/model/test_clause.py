import cProfile
import decimal
import inspect
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest

from indexspec import clause, rounded, tracing


@clause("test/third")
def third(amount: Decimal, places: int = 40) -> Decimal:
    """A third."""
    unrounded = amount / 3
    return rounded(unrounded, places)


def test_the_signature_and_docstring_stay():
    assert list(inspect.signature(third).parameters) == ["amount", "places"]
    assert third.__doc__ == "A third."


def test_the_callers_context_neither_changes_a_result_nor_is_changed():
    with decimal.localcontext(prec=2, rounding=decimal.ROUND_UP) as own:
        own.clear_flags()
        assert third(Decimal(1)) == Decimal("0." + "3" * 40)
        with pytest.raises(TypeError):
            third("1")
        assert decimal.getcontext() is own
        assert not any(own.flags.values())


def test_a_trace_holds_inputs_intermediates_rounding_and_result():
    with tracing() as calls:
        third(Decimal(2), places=2)
    (call,) = calls
    assert (call.clauses, call.inputs) == (("test/third",), {"amount": 2, "places": 2})
    assert call.intermediates == {"unrounded": Decimal("0." + "6" * 49 + "7")}
    assert [(inner.function, inner.result) for inner in call.calls] == [
        ("rounded", Decimal("0.67"))
    ]
    assert sys.getprofile() is None


def test_a_trace_sees_neither_other_threads_nor_later_calls():
    with tracing() as calls, ThreadPoolExecutor() as pool:
        pool.submit(third, Decimal(1)).result()
    third(Decimal(1))
    assert calls == []


def test_tracing_leaves_a_profiler_running():
    with cProfile.Profile() as profile, tracing() as calls:
        third(Decimal(3))
    assert (calls[0].result, calls[0].intermediates) == (1, {"unrounded": 1})
    assert any(getattr(entry.code, "co_name", "") == "third" for entry in profile.getstats())


def test_a_trace_keeps_collections_as_they_were_at_the_call():
    given = {"A": 1}
    with tracing() as calls:
        clause("test/same")(lambda shares: shares)(given)["A"] = 2
    assert (calls[0].inputs["shares"], calls[0].result) == ({"A": 1}, {"A": 1})
