"""`symqueue verify` from a cold command line, and the start-up of `--help`."""

import resource
import subprocess
import sys

from harness import Row, seconds


def _command(*words: str) -> None:
    subprocess.run([sys.executable, "-m", "symqueue", *words], check=True, capture_output=True)


def _peak_megabytes() -> float:
    """The largest resident size of any finished process below this one."""
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def measure() -> list[Row]:
    usage = seconds(lambda: _command("--help"), repeat=5)
    two = seconds(lambda: _command("verify", "--strict", "machihara2009", "vandoorn2002"))
    five = seconds(lambda: _command("verify", "--strict"))
    peak = _peak_megabytes()
    return [
        Row("`symqueue --help`", f"{usage:.2f} s", "", "0.3 s", usage <= 0.3),
        Row("Verify Machihara and van Doorn", f"{two:.0f} s", "", "30 s", two <= 30),
        Row("Verify all five papers", f"{five:.0f} s", "", "60 s", five <= 60),
        Row("Memory of the largest process", f"{peak:.0f} MB", "", "1 GB", peak <= 1024),
    ]
