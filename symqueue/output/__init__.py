"""Text, LaTeX, Python modules, reports and plots."""
