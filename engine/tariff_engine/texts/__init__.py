"""The user's copy of the tariff: its clauses, verification against it, and redlines."""
