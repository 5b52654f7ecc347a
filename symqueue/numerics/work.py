"""How much searching and measuring a formula gets. It is set by size, never by the clock."""

from dataclasses import dataclass

from symqueue.numerics.graph import LOOPS, every_node, loop_depth
from symqueue.numerics.region import Region


@dataclass(frozen=True)
class Work:
    """Counts: of points searched, probed by each new form and measured, and of things tried.

    `operations` bounds the total size of all the forms that are tried.
    """

    points: int
    probe: int
    measured: int
    witnesses: int
    operations: int
    orders: int
    options: int
    hunts: int
    prunes: bool

    @classmethod
    def of(cls, region: Region) -> "Work":
        nodes = every_node(region.root)
        if loop_depth(region.root) > 1 or region.root is not region.truth:
            return cls(
                200,
                30,
                60,
                witnesses=4,
                operations=2500,
                orders=2,
                options=1,
                hunts=1,
                prunes=False,
            )
        if any(node.op in LOOPS for node in nodes):
            return cls(
                600,
                60,
                120,
                witnesses=8,
                operations=6000,
                orders=3,
                options=2,
                hunts=2,
                prunes=True,
            )
        size = max(1, len(nodes) // 50)
        return cls(
            points=max((3000 if len(region.arguments) == 1 else 8000) // size, 600),
            probe=300,
            measured=max(500 // size, 100),
            witnesses=max(20 // size, 3),
            operations=12_000,
            orders=8,
            options=3 if size < 3 else 1,
            hunts=5 if size < 3 else 2,
            prunes=size < 3,
        )
