"""Section 4: the parameter eta, its bounds and Table 1."""

import sympy as sp

from symqueue.models.busy_period import BusyPeriod
from symqueue.models.laws import Power
from symqueue.words import Named, Paper, equal, holds, rounds_to

from .notation import PERIODS, E, alpha, laws_with, rho, s
from .peakedness import mean_g2, moment_series, p_g2

LOADS = ("0.5", "1", "5", "10", "15", "20")
TABLE = {
    "G1": ("3.3469730", "1.7488465", "1.0013731", "1.0000002", "1.0000000", "1.0000000"),
    "G2": ("2.4633636", "1.5121659", "1.0011518", "1.0000002", "1.0000000", "1.0000000"),
    "D": ("2.0123054", "1.3319113", "1.0005158", "1.0000001", "1.0000000", "1.0000000"),
    "M": ("2.5414941", "1.5819767", "1.0067837", "1.0000454", "1.0000000", "1.0000000"),
    "P": ("2.4721612", "1.5747122", "1.0120525", "1.0001526", "1.0000000", "1.0000000"),
}
LAST_DIGIT_WRONG = {("M", "15"): "1.0000003", ("P", "15"): "1.0000007"}
FAR_OFF = {
    ("P", "0.5"): "2.5703822",
    ("P", "1"): "1.6012298",
    ("P", "5"): "1.0088756",
    ("P", "10"): "1.0000800",
}


def state(paper: Paper) -> None:
    paper.section("The parameter eta")
    _motivation(paper)
    p = sp.Symbol("p", nonnegative=True)
    eta = Named("eta", p * rho / (E(rho) - rho - 1) + 1)
    paper.define("12", eta, says="The peakedness less its insensitive part, over that part's size.")
    ceiling = (E(rho) - 1) / (E(rho) - rho - 1)
    paper.claim(
        "13",
        holds(1, "<=", eta, "<=", ceiling, assume=p <= 1),
        says="Bounds for any service law, since a transform lies between 0 and 1.",
    )
    paper.claim(
        "14",
        equal(sp.Limit(ceiling, rho, sp.oo), 1),
        says="The bounds of (13) close in, so eta tends to 1 for any service law.",
    )
    _closed_forms(paper)
    paper.section("Table 1")
    for name, row in TABLE.items():
        for load, printed in zip(LOADS, row, strict=True):
            _cell(paper, name, load, printed)


def _motivation(paper: Paper) -> None:
    paper.erratum(
        "4-rearranged",
        equal(p_g2, 1 - (E(rho) - 1) / rho + moment_series(2, 1 / alpha)),
        corrected=equal(
            PERIODS["G2"].transform(s),
            1 - s * alpha * (E(rho) - 1) / rho + moment_series(2, s),
            assume=s * mean_g2 < 1,
        ),
        why="The first two terms are right, but the series diverges as (4) does. Shown for G2.",
        fault="substance",
        affects="Only the motivation of eta.",
        says="(4) with its first two terms set apart.",
        corrected_says="The same for s within the radius of convergence.",
    )

    def first_terms(name: str) -> sp.Expr:
        mean = sp.Limit((1 - PERIODS[name].transform(s)) / s, s, 0, "+")
        return 1 - Named(f"E[B_{name}]", mean) / alpha

    paper.erratum(
        "prose-sensible",
        holds(first_terms("D"), "!=", first_terms("G2")),
        corrected=equal(first_terms("D"), first_terms("G2")),
        why='The text has "sensible" where Note 7 and the argument need "insensible".',
        affects="Nothing.",
        says="The first two terms of (4) depend on the service law, here D against G2.",
    )


def _closed_forms(paper: Paper) -> None:
    tail = E(rho) - rho - 1
    for name, formula in (
        ("G1", 1 + rho * (rho + 1) / ((E(rho) + rho) * tail)),
        ("G2", 1 + rho**2 / ((E(rho) + rho - 1) * tail)),
        ("D", 1 + rho * (rho + 1) / ((E(rho + 1) + rho) * tail)),
        ("M", 1 / (1 - E(-rho))),
    ):
        paper.claim(
            f"eta-{name}",
            equal(Named(f"eta^{name}", PERIODS[name].eta), formula),
            says=f"The closed form for {name}, which the paper mentions and does not print.",
        )
        paper.function(f"eta_{name.lower()}", f"eta-{name}", summary=f"Eta for {name} service.")


def _cell(paper: Paper, name: str, load: str, printed: str) -> None:
    value, power = sp.Rational(load), Power(sp.S.Half)
    if name == "P":
        period = BusyPeriod(value / power.mean, power)
    else:
        period = BusyPeriod(1, laws_with(sp.S.One, value)[name])
    eta = Named(f"eta^{name}({load})", period.eta)
    id, says, cell = f"table1-{name}-{load}", f"Eta for {name} at rho = {load}.", (name, load)
    if cell in LAST_DIGIT_WRONG:
        why = "The last digit is wrong: the value is not yet 1 to seven places."
        corrected = rounds_to(eta, LAST_DIGIT_WRONG[cell])
        paper.erratum(
            id, rounds_to(eta, printed), corrected=corrected, why=why, affects="Nothing.", says=says
        )
    elif cell in FAR_OFF:
        paper.erratum(
            id,
            rounds_to(eta, printed),
            corrected=rounds_to(eta, FAR_OFF[cell]),
            why="The value does not follow from (3) with the cdf sqrt(t) on (0, 1).",
            fault="substance",
            affects="Only this row of the table.",
            says=says,
        )
    else:
        paper.claim(id, rounds_to(eta, printed), says=says)
