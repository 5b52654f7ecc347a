"""Run the benchmarks, all or those named, and print the table of docs/performance.md."""

import sys
from importlib import import_module
from pathlib import Path


def main(names: list[str]) -> int:
    found = {path.stem for path in Path(__file__).parent.glob("*.py")} - {"harness", "run"}
    print("| Work | symqueue | Peer | Target | Met |\n|---|---|---|---|---|")
    met = True
    for name in names or sorted(found):
        for row in import_module(name).measure():
            cells = (row.work, row.ours, row.peer, row.target, "yes" if row.met else "no")
            print(f"| {' | '.join(cells)} |", flush=True)
            met &= row.met
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
