"""Results to terminal text, CSV, JSON, pages and workbooks."""
