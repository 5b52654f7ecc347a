"""Integration that looks at whole balls and not at samples, and so can miss no peak."""

import math

from flint import acb, arb, ctx

from symqueue.checking.numeric import balls
from symqueue.checking.numeric.balls import Function, Number, size
from symqueue.checking.numeric.failures import NoValue, Unknown
from symqueue.checking.numeric.quadrature import Chart, Trapezoid, integrate
from symqueue.checking.numeric.run import Run

_ENCLOSURE_WORK = 1_000_000


def guarded(chart: Chart, enclosable: bool, splits: int = 5) -> Number:
    """The integral. A careful run encloses it if it can, and otherwise notes that it could not."""
    run = chart.run
    if enclosable and run.careful:
        try:
            with run.rationed(min(_ENCLOSURE_WORK, run.work // 2)):
                if (value := _enclosed(chart)) is not None:
                    return value
        except Unknown:
            pass
    run.sampled = True
    return integrate(chart, splits)


def _enclosed(chart: Chart) -> Number | None:
    """The integral by ball arithmetic, or None if that fails.

    It is rigorous on a finite range where the integrand is bounded. Otherwise the far tails are
    left out as the trapezoidal rule would leave them.
    """
    run = chart.run
    if chart.finite:
        estimated = run.estimated
        scale = Trapezoid(chart).top
        value = _petras(chart.function, chart.low, chart.high, scale, run)
        if value is not None:
            run.estimated = estimated
            return value
    rule = Trapezoid(chart)
    rule.integral()
    low, high = (float(rule.abscissa(side * rule.reach[side])[0]) for side in (-1, 1))
    if max(-low, high) > ctx.prec or any(tail != 0 for tail in rule.cut_off.values()):
        return None
    with run.refined(3 * ctx.prec):
        value = _petras(chart.density, arb(min(low, -40)), arb(max(high, 40)), rule.top, run)
    if value is None:
        return None
    return balls.widened(value, rule.mass * balls.two_to(-run.goal - 4))


def _petras(function: Function, low: Number, high: Number, scale: float, run: Run) -> Number | None:
    failure: list[BaseException] = []

    def integrand(z: Number, analytic: bool) -> Number:
        # flint cannot carry an exception through its loop.
        if failure:
            return acb(0)
        run.analytic = analytic
        try:
            return acb(function(z if analytic else z.real))
        except NoValue:
            return acb(arb.nan(), arb.nan())
        except BaseException as error:  # noqa: BLE001
            failure.append(error)
            return acb(0)
        finally:
            run.analytic = False

    if not math.isfinite(scale):
        return None
    tolerance = arb(2) ** -run.goal
    value = acb.integral(
        integrand,
        acb(low),
        acb(high),
        rel_tol=tolerance,
        abs_tol=tolerance * arb(2) ** math.floor(scale - 8),
        eval_limit=60 * run.goal,
        depth_limit=4 * run.goal,
    )
    if failure:
        raise failure[0]
    if not value.is_finite() or size(value.rad()) > max(scale, size(value)) - run.goal / 2:
        return None
    return value if balls.is_complex(value) else value.real
