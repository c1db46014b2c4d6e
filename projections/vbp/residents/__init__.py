"""From residents' assessments, stays and claims to each home's totals."""
