"""Writes the table that Normalization.cs reads, from the Unicode Character Database as Python has it."""

import pathlib
import unicodedata

lines = [
    f"# From the Unicode Character Database {unicodedata.unidata_version}, (c) Unicode, Inc., under the Unicode licence.",
    "# Made by scripts/unicode-table.py. Indexes hold what it gives, so a newer table needs a new store format.",
    "# A code point, its combining class, and its parts: + composes again, = does not, ~ is for compatibility.",
]
for code in range(0x110000):
    character = chr(code)
    parts, rank = unicodedata.decomposition(character).split(), unicodedata.combining(character)
    if 0xAC00 <= code <= 0xD7A3 or not (parts or rank):
        continue
    if parts and parts[0].startswith("<"):
        parts[0] = "~"
    elif parts:
        parts.insert(0, "+" if unicodedata.normalize("NFC", character) == character else "=")
    lines.append(" ".join([f"{code:X}", str(rank), *parts]))

pathlib.Path(__file__).parent.joinpath("../src/Quoin.Schema/Text/normalization.txt").write_text("\n".join(lines) + "\n")
