"""Reports on many statements, as one HTML page, a LaTeX document or Markdown."""

from symqueue.output.report.entries import Correction, Entry
from symqueue.output.report.pages import papers_report, report_format, report_text, write_report

__all__ = ["Correction", "Entry", "papers_report", "report_format", "report_text", "write_report"]
