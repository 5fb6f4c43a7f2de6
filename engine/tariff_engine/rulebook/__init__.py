"""Rule files and their amendments to one checked, immutable rulebook."""
