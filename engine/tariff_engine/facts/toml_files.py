"""TOML as Notepad saves it, or as it is pasted from Word."""

import re
import tomllib
from contextlib import suppress
from typing import Any

from tariff_engine.core.problems import Place, TariffError, refusal
from tariff_engine.language.source import decode, read_source, with_plain_line_ends


def read_toml(content: bytes | str, name: str, usual_remedy: str) -> tuple[str, dict[str, Any]]:
    """Its text and its content, with decimals as they are written."""
    try:
        text = with_plain_line_ends(content if isinstance(content, str) else decode(name, content))
    except TariffError:
        raise refusal("This is not a text file.", "Save it as plain text, in UTF-8.", Place(name)) from None
    # A title may hold curly quotes, so they are straightened only if the file cannot be read with them.
    with suppress(ValueError, RecursionError):
        return text, tomllib.loads(text, parse_float=str)
    text = read_source(name, text).text
    try:
        return text, tomllib.loads(text, parse_float=str)
    except (ValueError, RecursionError) as error:
        reason, lines = str(error).partition(" (at ")[0], text.rstrip("\n").split("\n")
        at = re.search(r"\(at line (\d+)", str(error))
        line = min(int(at[1]), len(lines)) if at else len(lines)
        if "overwrite" in reason or "twice" in reason:
            remedy = "Give each name once."
        else:
            remedy = "Write a path with forward slashes." if "\\" in lines[line - 1] else usual_remedy
        place = Place(name, line, excerpt=lines[line - 1].strip()[:160])
        raise refusal(f"This line is not valid TOML: {reason[:1].lower()}{reason[1:120]}.", remedy, place) from None
