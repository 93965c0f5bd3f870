"""The natural logarithm that Decimal gives, in half the time for a number near 1.

ln x = 2z (1 + z^2/3 + z^4/5 + ...), with z = (x - 1) / (x + 1). Summed with 65 digits until the
terms are below 10^-64, it is off by less than 10^-62 of itself. Decimal rounds the true logarithm,
so where both ends of that range round alike, it gives the same.
"""

from decimal import Context, Decimal, localcontext

from indexspec.model.clause import exact

_WIDE = Context(prec=65, Emin=-999_999, Emax=999_999, traps=[])
_ERROR, _LEAST, _MOST = Decimal("1e-62"), Decimal("0.85"), Decimal("1.2")
_COEFFICIENTS = [_WIDE.divide(2, 2 * n + 1) for n in range(33)]


@exact
def ln(number: Decimal) -> Decimal:
    """`number.ln()`."""
    if not _LEAST < number < _MOST or number == 1:
        return number.ln()
    with localcontext(_WIDE):
        z = (number - 1) / (number + 1)
        square, total = z * z, Decimal(0)
        for coefficient in _COEFFICIENTS[64 // -(square.adjusted() + 1) :: -1]:
            total = total * square + coefficient
        total *= z
        error = total * _ERROR
    rounded = total + error
    return rounded if rounded == total - error else number.ln()
