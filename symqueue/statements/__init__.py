"""Claims, papers and verdicts as frozen data."""
