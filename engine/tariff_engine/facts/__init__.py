"""Users' tables to typed facts that remember their cell."""
