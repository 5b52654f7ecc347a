"""`build`: write the LaTeX, code, verdicts and errata of some derivations."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from symqueue.commands.arguments import output_folder
from symqueue.commands.codegen import module_source
from symqueue.commands.papers import PaperSource
from symqueue.commands.verify import SECONDS_FOR_A_STATEMENT, Progress, Verification, verify
from symqueue.output.generated.folder import Folder, stamp
from symqueue.output.generated.latex import latex_files
from symqueue.output.generated.pdf import compile_pdf, find_pdflatex
from symqueue.output.generated.verdicts import errata_file, verdict_file
from symqueue.output.paper_text import summary_text
from symqueue.statements.papers import CheckedPaper

_MOST_LISTED = 20


@dataclass(frozen=True, repr=False)
class Build:
    """`stale` names the files, relative to `out`, that were missing, different or left over."""

    out: Path
    files: tuple[str, ...]
    stale: tuple[str, ...]
    written: bool
    verification: Verification

    @property
    def ok(self) -> bool:
        """Whether the verdicts are as declared and the folder is now up to date."""
        return self.verification.ok and (self.written or not self.stale)

    def to_json(self) -> dict[str, Any]:
        return {
            "out": str(self.out),
            "files": list(self.files),
            "stale": list(self.stale),
            "written": self.written,
            "verdicts": self.verification.to_json(),
        }

    def __repr__(self) -> str:
        lines = [summary_text(self.verification.papers)]
        for paper in self.verification.papers:
            withheld = [e.code.name for e in paper.derivation.exports if not paper.supports(e)]
            lines += [f"no code for {name}: its formula is not established" for name in withheld]
        if self.written or not self.stale:
            changed = f"{len(self.stale)} changed" if self.stale else "all up to date"
            lines.append(f"{self.out}: {len(self.files)} files, {changed}")
        else:
            lines += [f"stale: {self.out / name}" for name in self.stale[:_MOST_LISTED]]
            lines.append(f"{len(self.stale)} stale; run the same command without --check")
        return "\n".join(lines)


def build(
    *papers: PaperSource,
    out: str | Path = "generated",
    check: bool = False,
    pdf: bool = False,
    timeout: float = SECONDS_FOR_A_STATEMENT,
    progress: Progress | None = None,
) -> Build:
    """Verify the papers and write what follows from them to the folder `out`.

    With `check` nothing is written, and the result says what is stale. `pdf` also compiles each
    document. The other arguments are those of `verify`.
    """
    folder = Folder(output_folder(out))
    if pdf:
        find_pdflatex()
    verification = verify(*papers, timeout=timeout, progress=progress)
    files: dict[str, str] = {}
    for paper in verification.papers:
        files |= latex_files(paper) | _python_file(paper, timeout) | verdict_file(paper)
    earlier = {name: folder.read(name) or b"" for name in folder.ours("verdicts/*.json")}
    current = {name: text for name, text in files.items() if name.startswith("verdicts/")}
    files |= errata_file({**earlier, **current})

    names = [paper.name for paper in verification.papers]
    places = [place for name in names for place in (f"latex/{name}/*", f"python/{name}.py")]
    left_over = [name for name in folder.ours(*places) if name not in files]
    changed = folder.changed(files)
    pdfs = {
        f"latex/{name}.pdf": compile_pdf(files[f"latex/{name}.tex"], f"latex/{name}.pdf").pdf
        for name in (names if pdf else ())
    }
    if not check:
        folder.claim([*changed, *pdfs])
        for name in changed:
            folder.write(name, files[name])
        for name, content in pdfs.items():
            folder.write(name, content)
        for name in left_over:
            folder.remove(name)
    return Build(folder.root, (*files, *pdfs), (*changed, *left_over), not check, verification)


def _python_file(paper: CheckedPaper, seconds: float) -> dict[str, str]:
    derivation, name = paper.derivation, f"python/{paper.name}.py"
    items = [export.code for export in derivation.exports if paper.supports(export)]
    if not items:
        return {}
    source = module_source(derivation.citation or derivation.title, items, seconds=seconds)
    return {name: f"# {stamp(name)}\n{source}"}
