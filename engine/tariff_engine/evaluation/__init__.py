"""A rulebook and facts to values, and a trace on demand."""
