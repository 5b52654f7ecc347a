"""A queue, and a question about it, with every parameter checked."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp

from symqueue.errors import InputError, LimitError
from symqueue.models.laws import Law
from symqueue.models.laws.gamma import is_exponential
from symqueue.models.laws.parameters import Requirement, conditions_of, nonnegative, positive
from symqueue.reading.queues import Quantity
from symqueue.statements.trees import unused_symbol

MAX_MOMENT = 20

Values = Mapping[sp.Symbol, sp.Expr]


@dataclass(frozen=True)
class Queue:
    """First come, first served. The room counts those in service."""

    arrivals: Law
    service: Law
    servers: sp.Expr
    room: sp.Expr = sp.oo

    def __str__(self) -> str:
        sizes = [self.servers] if self.room is sp.oo else [self.servers, self.room]
        shown = ("inf" if size is sp.oo else size for size in sizes)
        return "/".join(map(str, (self.arrivals, self.service, *shown)))

    @cached_property
    def arrival_rate(self) -> sp.Expr:
        return 1 / self.arrivals.mean

    @cached_property
    def service_rate(self) -> sp.Expr:
        return 1 / self.service.mean

    @property
    def load(self) -> sp.Expr:
        """rho: the offered work for each server, or in all where they are infinitely many."""
        servers = 1 if self.servers is sp.oo else self.servers
        return self.arrival_rate * self.service.mean / servers

    @property
    def is_single_server(self) -> bool:
        """One server and unlimited room, so that waits obey Lindley's recursion."""
        return self.servers == 1 and self.room is sp.oo

    @property
    def is_markovian(self) -> bool:
        return self.has_poisson_arrivals and self.has_exponential_service

    @cached_property
    def has_poisson_arrivals(self) -> bool:
        return is_exponential(self.arrivals.unmixed)

    @cached_property
    def has_exponential_service(self) -> bool:
        return is_exponential(self.service.unmixed)

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        laws = self.arrivals.free_symbols | self.service.free_symbols
        return {*laws, *self.servers.free_symbols, *self.room.free_symbols}

    def at(self, values: Values) -> "Queue":
        sizes = (self.servers.xreplace(values), self.room.xreplace(values))
        return Queue(self.arrivals.at(values), self.service.at(values), *sizes)

    @cached_property
    def conditions(self) -> tuple[sp.Basic, ...]:
        """What the symbols must satisfy. Numbers that fail raise an error."""
        _require_whole(self.servers, "the number of servers", 1)
        _require_whole(self.room, "the room", 1)
        for name, law in (("interarrival", self.arrivals), ("service", self.service)):
            if law.mean.is_zero or law.mean is sp.oo:
                raise InputError(f"the mean {name} time must be positive and finite")
        complaint = (
            f"the room counts those in service too, so {self.room} is too little"
            f" for {self.servers} servers"
        )
        room = [] if self.room is sp.oo else [Requirement(self.room, ">=", self.servers, complaint)]
        return (*self.arrivals.conditions, *self.service.conditions, *conditions_of(room))


@dataclass(frozen=True)
class Question:
    """A quantity of a queue: in the steady state, or for one customer, or with cyclic waiting."""

    queue: Queue
    quantity: Quantity
    customer: sp.Expr | None = None
    cycle: sp.Expr | None = None

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        others = (self.quantity.argument, self.quantity.window, self.customer, self.cycle)
        given = sp.Tuple(*(part for part in others if part is not None))
        return self.queue.free_symbols | given.free_symbols

    def at(self, values: Values) -> "Question":
        def given(part: sp.Expr | None) -> sp.Expr | None:
            return None if part is None else part.xreplace(values)

        argument, window = given(self.quantity.argument), given(self.quantity.window)
        quantity = replace(self.quantity, argument=argument, window=window)
        return Question(self.queue.at(values), quantity, given(self.customer), given(self.cycle))

    def variable(self, name: str, **facts: bool) -> sp.Symbol:
        """A real variable to bind or to show, named unlike every parameter."""
        return unused_symbol(name, sp.Tuple(*self.free_symbols), real=True, **facts)

    @cached_property
    def conditions(self) -> tuple[sp.Basic, ...]:
        """What the symbols must satisfy, apart from stability. Numbers that fail raise an error."""
        requirements = self._argument_requirements()
        if self.customer is not None:
            _require_whole(self.customer, "the customer", 1)
        for value, what in ((self.cycle, "the cycle"), (self.quantity.window, "the window")):
            if value is not None:
                requirements.append(positive(value, what))
        return (*self.queue.conditions, *conditions_of(requirements))

    def _argument_requirements(self) -> list[Requirement]:
        statistic, argument = self.quantity.statistic, self.quantity.argument
        what = f"the argument of {statistic}"
        if argument is None:
            return []
        if statistic in ("moment", "pmf"):
            _require_whole(argument, what, 0)
        if statistic == "moment" and argument.is_number and argument > MAX_MOMENT:
            raise LimitError(f"the order of a moment is limited to {MAX_MOMENT}")
        if statistic == "transform" and self.quantity.is_count:
            complaint = (
                f"the transform of a count is its generating function E[z^N], for z from -1 to 1,"
                f" not {argument}"
            )
            return [Requirement(side, "<=", 1, complaint) for side in (argument, -argument)]
        return [nonnegative(argument, what)]


def _require_whole(value: sp.Expr, what: str, least: int) -> None:
    if value is not sp.oo and (not value.is_integer or (value - least).is_negative):
        raise InputError(f"{what} must be a whole number from {least} on, not {value}")
