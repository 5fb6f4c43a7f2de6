"""Questions asked of evaluations: results, differences, their causes, and statements."""
