"""Files of equations, one a line, as editors and spreadsheets save them."""

import codecs
import csv
import re
from collections.abc import Iterator

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LINE_END = re.compile("\r*\n|[\r\x85\u2028\u2029]")
# Marks inside joined files, zero-width spaces, and the end-of-file character of DOS.
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\x1a"))
# A quotation mark opens a cell only at its start; elsewhere it is a second derivative.
_QUOTED = re.compile(r'(?:^|(?<=[,;\t])) *"((?:[^"]|"")*+)"(?= *(?:[,;\t#]|$))')
_UNCLOSED = re.compile(r'(?:^|[,;\t]) *"(?:[^"]|"")*+$')
_COLUMN_GAP = re.compile(r"(?<=[^-+*/=\s,;])(?: *[,;\t] *){2,}| *\t *(?=[^\W\d][^=\t]*[)\]] *=)")
_EQUATION_COLUMN = re.compile(r"(?i)(?:differential.?)?(?:equations?|odes?|eqn?s?|system)")
_CONDITION_COLUMN = re.compile(r"(?i)(?:[a-z]+.)?conditions?\W?\d*|(?:[ib]cs?|conds?)\W?\d*")
_LONGEST_CELL = 20  # lines


def equations_in(data: bytes, encoding: str | None = None) -> list[tuple[int, str]]:
    r"""
    The equations of a file with their line numbers, without blank lines and comments.

    The cells of a row are joined by commas. Under a header, only the columns of equations and
    conditions are read.

    EXAMPLES::

        sage: from sage_dfinite.solving.batches.files import equations_in
        sage: equations_in("# Airy\r\n\r\ny'' = x y  # entire\r\n".encode("utf-16"))
        [(3, "y'' = x y")]
        sage: equations_in(b"name;equation;conditions\ngrowth;y' = y;y(0) = 1")
        [(2, "y' = y, y(0) = 1")]
    """
    lines = _LINE_END.split(_decoded(data, encoding).translate(_INVISIBLE))
    found: list[tuple[int, str]] = []
    header = None
    for number, row in _rows(lines):
        if columns := _header(row):
            header = columns
        elif text := _equation(_chosen(row, *header) if header else row):
            found.append((number, text))
    return found


def _rows(lines: list[str]) -> Iterator[tuple[int, str]]:
    """The lines that are no comments; a quoted cell may span several."""
    end = 0
    for start, line in enumerate(lines):
        if start < end or re.match(r'[\s"]*(?:#|```|% |%%|//|sep=.$)', line):
            continue
        end = start + 1
        if _UNCLOSED.search(_QUOTED.sub("", line)):
            last = range(start + 2, min(start + _LONGEST_CELL, len(lines)) + 1)
            rows = ((k, _QUOTED.sub("", "\n".join(lines[start:k]))) for k in last)
            end = next((k for k, rest in rows if '"' not in rest), end)
        yield start + 1, "\n".join(lines[start:end])


def _cells(row: str, delimiter: str) -> list[str]:
    try:
        cells = next(csv.reader([row], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error as error:
        raise ValueError(f"a row of the table is malformed: {error}") from None
    return [cell.strip() for cell in cells]


def _header(row: str) -> tuple[str, list[bool]] | None:
    """The delimiter of a header, and for each of its columns whether it is read."""
    if "=" in row or "'" in row or len(row) > 1000:
        return None
    delimiter = max(",;\t|", key=row.count)
    titles = _cells(row, delimiter)
    if not any(map(_EQUATION_COLUMN.fullmatch, titles)):
        return None
    patterns = (_EQUATION_COLUMN, _CONDITION_COLUMN)
    return delimiter, [any(p.fullmatch(title) for p in patterns) for title in titles]


def _chosen(row: str, delimiter: str, is_read: list[bool]) -> str:
    """The cells that hold mathematics. No condition is dropped, whatever its title."""
    if all(is_read) and delimiter != "|":
        return row
    cells = _cells(row, delimiter)
    if any(cells[len(is_read) :]):
        # A delimiter inside a cell was not quoted, so only the columns before it are certain.
        return row.split(delimiter, is_read.index(True))[-1]
    pairs = zip(cells, is_read, strict=False)
    return ", ".join(
        cell for cell, read in pairs if cell and (read or ")=" in cell.replace(" ", ""))
    )


def _equation(row: str) -> str:
    text = _QUOTED.sub(lambda cell: " " + cell[1].replace('""', '"'), row.strip())
    text = text.partition("#")[0].strip().strip(",; \t")
    return _COLUMN_GAP.sub(lambda gap: ", " if _is_stated(text[: gap.start()]) else gap[0], text)


def _is_stated(text: str) -> bool:
    """Whether the text is an equation already, and no label or first factor."""
    return "=" in text or bool(re.search(r"['′″\"].*[-+]", text))


def _decoded(data: bytes, encoding: str | None) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    encoding = encoding or _unmarked_encoding(data)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise ValueError(f"the encoding {encoding!r} is not known") from None
    except UnicodeDecodeError as error:
        line = len(_LINE_END.split(data[: error.start].decode(encoding, "replace")))
        raise ValueError(
            f"line {line} is not {encoding} (byte 0x{data[error.start]:02x}): save the file as "
            "UTF-8, or name its encoding, as in --encoding cp1252"
        ) from None
    if "\0" in text:
        raise ValueError("this is not a text file: save the equations as plain text, one a line")
    return text


def _unmarked_encoding(data: bytes) -> str:
    """Equations are mostly ASCII, which in UTF-16 has a zero in every other byte."""
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if 4 * max(even, odd) > len(data) > 8 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"
