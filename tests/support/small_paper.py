"""A user's derivation with one statement of each kind."""

from sympy import Sum, Symbol, exp, oo

from symqueue.words import Named, Paper, Step, equal, for_each, holds, rounds_to

paper = Paper("small", title="A <small> paper & 100% of $it", citation="Zbăganu, 2007")
rho = Symbol("rho", positive=True)
n = Symbol("n", integer=True, nonnegative=True)
mean = Named("E[L]", Sum(n * (1 - rho) * rho**n, (n, 0, oo)))

paper.assume(rho < 1)
paper.section("The number in the system")
paper.define("L", mean, says="The mean number.")
paper.chain(mean, Step("1", rho / (1 - rho)), Step("2", 1 / (1 - rho) - 1))
paper.claim("3", holds(0, "<", mean, "<", 1 / (1 - rho)), reading="strict at both ends")
paper.claim("4", rounds_to(exp(-1), "0.3679"))
paper.claim(
    "5",
    for_each({"k = 2": 2, "k = 3": 3}, lambda k: holds(rho**k, "<", rho), source="Euclid"),
    says="Powers of the load fall.",
)
paper.erratum(
    "6",
    equal(mean / rho, 1 / (1 + rho)),
    corrected=equal(mean / rho, 1 / (1 - rho)),
    why=r"The sign <script>is</script> wrong: \input{secret} #1 50% a_b.",
    fault="substance",
    affects="None.",
)
paper.unreadable("7", reconstructed=equal(mean + 1, 1 / (1 - rho)), why="A line is lost.")
paper.function("mean_number", "1")
paper.function("sojourn_time", "6")
