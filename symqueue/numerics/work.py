"""How much searching and measuring a formula gets. It is set by size, never by the clock."""

from dataclasses import dataclass

from symqueue.numerics.graph import LOOPS, every_node, loop_depth
from symqueue.numerics.region import Region


@dataclass(frozen=True)
class Work:
    points: int
    probe: int
    witnesses: int
    forms: int
    measured: int
    prunes: bool

    @classmethod
    def of(cls, region: Region) -> "Work":
        nodes = every_node(region.root)
        if not any(node.op in LOOPS for node in nodes):
            scale = max(1, len(nodes) // 60)
            points = (3000 if len(region.arguments) == 1 else 8000) // scale
            return cls(
                max(points, 600),
                300,
                max(20 // scale, 4),
                240 // scale,
                max(600 // scale, 100),
                scale == 1,
            )
        if loop_depth(region.root) == 1:
            return cls(600, 60, 8, 60, 120, False)
        return cls(200, 30, 4, 30, 60, False)
