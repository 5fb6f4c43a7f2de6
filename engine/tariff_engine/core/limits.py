"""Bounds on what the engine accepts, each well above real use. docs/limits.md lists them."""

import sys

MEGABYTE = 1024 * 1024

TABLE_FILE_BYTES = 200 * MEGABYTE
UNPACKED_BYTES = 500 * MEGABYTE
TABLE_ROWS = 5_000_000
TABLE_COLUMNS = 1_000
TABLE_CELLS = 50_000_000
TABLE_LINE_CHARACTERS = 1_000_000
WORKBOOK_SHEETS = 1_000
RULE_FILE_BYTES = 1 * MEGABYTE
DOCUMENT_BYTES = 50 * MEGABYTE
DIGITS = 40
EXPONENT = 30
RESULT_DIGITS = 20_000
EXPRESSION_DEPTH = 50
FORMULA_WIDTH = 200
LINE_WORDS = 5_000
RULE_CHAIN_DEPTH = 100
RANGE_LENGTH = 75_000
YEARS = range(1800, 2201)
SETTLEMENT_MONTHS = 240
SWEEP_POINTS = 2_000
# In a packet's workbook: rows with results, rows of another table that formulas reach, and rows of a table copied.
WORKBOOK_FORMULA_ROWS = 10_000
WORKBOOK_LINKED_ROWS = 5_000
WORKBOOK_COPIED_ROWS = 50_000
# Past these, an attribution is sampled, not exact.
ATTRIBUTION_STEPS = 20_000_000
ATTRIBUTION_STEPS_A_ROW = 2_000
# The workbench. Past what is kept, the upload or draft that was used longest ago is forgotten.
UPLOAD_BYTES = 50 * MEGABYTE
UPLOAD_FILES = 60
UPLOADS_KEPT = 20
UPLOAD_BYTES_KEPT = 200 * MEGABYTE
DRAFTS_KEPT = 10_000
DRAFT_BYTES_KEPT = 50 * MEGABYTE
DRAFT_SECONDS = 20
DRAFT_MEMORY_BYTES = 2_048 * MEGABYTE
DRAFTS_AT_ONCE = 4
# Past this many steps, a packet explains no more rows of its first result, and of each other.
PACKET_STEPS = 600_000
PACKET_OTHER_STEPS = 80_000


def allow_deep_recursion() -> None:
    """Python's default stack is too shallow for the longest chain of rules allowed."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 6_000))
