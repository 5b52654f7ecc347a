"""Compiling a generated document with pdflatex."""

import os
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from symqueue.errors import InputError, SymqueueError
from symqueue.output.generated.folder import stamp

_SECONDS = 120


@dataclass(frozen=True)
class Compiled:
    pdf: bytes
    log: str


def find_pdflatex() -> str:
    if program := shutil.which("pdflatex"):
        return program
    raise InputError("--pdf needs pdflatex, which is not on the PATH")


def compile_pdf(document: str, name: str) -> Compiled:
    """Run TeX in a scratch folder, with no shell escape and no files from elsewhere."""
    # Without object streams the stamp stays legible in the PDF's bytes.
    preamble = f"\\pdfobjcompresslevel=0\\pdfinfo{{/Creator (\\detokenize{{{stamp(name)}}})}}\n"
    flags = ["-no-shell-escape", "-interaction=batchmode", "-halt-on-error"]
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "paper.tex")
        source.write_text(preamble + document, encoding="utf-8")
        try:
            finished = subprocess.run(
                [find_pdflatex(), *flags, source.name],
                cwd=scratch,
                env=os.environ | {"openin_any": "p", "openout_any": "p"},
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=_SECONDS,
                check=False,
            )
        except subprocess.TimeoutExpired as error:
            raise SymqueueError(f"pdflatex took over {_SECONDS} s on {name}") from error
        log_file = source.with_suffix(".log")
        log = log_file.read_text(encoding="latin-1") if log_file.exists() else ""
        if finished.returncode:
            complaint = log[log.find("\n!") :].strip()[:300]
            raise SymqueueError(f"pdflatex failed on {name}:\n{complaint}")
        return Compiled(source.with_suffix(".pdf").read_bytes(), log)
