"""Laws of interarrival and service times, with numbers or symbols for parameters."""

from symqueue.models.laws.bounded import Deterministic, Power, Uniform
from symqueue.models.laws.gamma import Erlang, Exponential, Gamma
from symqueue.models.laws.given import FromCdf, FromTransform
from symqueue.models.laws.law import Law
from symqueue.models.laws.mixtures import Discrete, Hyperexponential, Mixture
from symqueue.models.laws.phase_type import PhaseType

__all__ = [
    "Deterministic",
    "Discrete",
    "Erlang",
    "Exponential",
    "FromCdf",
    "FromTransform",
    "Gamma",
    "Hyperexponential",
    "Law",
    "Mixture",
    "PhaseType",
    "Power",
    "Uniform",
]
