"""Rule text to syntax tree, with positions."""
