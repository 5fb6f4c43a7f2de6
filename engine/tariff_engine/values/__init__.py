"""What every stage handles: exact numbers, units, types and tables."""
