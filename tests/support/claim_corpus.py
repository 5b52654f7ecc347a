"""The labelled claims under tests/claims/corpus."""

from dataclasses import dataclass
from pathlib import Path

from symqueue.reading.formulas import read_claim

FOLDER = Path(__file__).parents[1] / "claims" / "corpus"


@dataclass(frozen=True)
class Case:
    place: str
    truth: bool
    text: str
    assume: tuple[str, ...]

    def read(self):
        return read_claim(self.text, self.assume)


def cases():
    """Each line is "true" or "false", a claim, and perhaps "given" and its assumptions."""
    for path in sorted(FOLDER.glob("*.txt")):
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
            if not line.startswith("#"):
                label, rest = line.split(maxsplit=1)
                text, _, given = rest.partition(" given ")
                assume = tuple(filter(None, given.split("; ")))
                yield Case(f"{path.stem}:{number}", label == "true", text, assume)
