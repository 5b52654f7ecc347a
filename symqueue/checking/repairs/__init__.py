"""What would make a refuted claim true. The checker establishes each repair before it is given."""

from symqueue.checking.repairs.regions import Region, holds_if
from symqueue.checking.repairs.suggestions import Suggestion, suggestions

__all__ = ["Region", "Suggestion", "holds_if", "suggestions"]
