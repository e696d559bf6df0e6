"""Numeric tables with a header, as editors and spreadsheets save them. Units are written `name [unit]`."""

import csv
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from solver.inputs.errors import InputError, Location, Problems, located, quoted, suggest
from solver.inputs.files import read_text
from solver.inputs.numbers import to_float
from solver.inputs.units import describe, unit_scale, usual_units

MAX_TABLE_BYTES = 16 * 2**20
MAX_LINE_LENGTH = 50_000
_MAX_BAD_ROWS = 20

_SEPARATORS = ("\t", ";", ",", " ")  # in order of preference; a space stands for any run of blanks
_HEADING = re.compile(r"(?P<name>.*?)\s*(?:\[(?P<unit>[^\[\]]*)\]|(?<=\s)\((?P<round>.*)\))?", re.DOTALL)
_BLANK_SEPARATED_CELL = re.compile(r'"[^"]*"|[^\s\[]+(?:\s*\[[^\]]*\]|\s+\([^)]*\))?|\S+')
_MAY_BE_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")

_Line = tuple[str, Location]


@dataclass(frozen=True)
class Table:
    columns: dict[str, list[float]]  # the numbers as written, by name, in file order
    units: dict[str, str]  # "" where the header gives none
    header: Location
    rows: list[Location]

    def column(self, name: str, dimension: str | None = None, require_unit: bool = False) -> list[float]:
        """A column in cgs. `dimension` is as in `units.parse_quantity`."""
        if name not in self.columns:
            hint = suggest(name, self.columns).replace("Did you mean", "It has").replace("?", ".")
            hint = hint or f"Its columns are: {', '.join(self.columns)}."
            raise InputError(f"the table has no column '{name}'", self.header, hint)
        place, unit = self.header.narrowed_to(name), self.units[name]
        if require_unit and not unit:
            message = f"the column '{name}' needs a unit: expected {describe(dimension or 'length')}"
            example = usual_units(dimension or "length")[:2][-1]
            raise InputError(message, place, f"Head it, for example, '{name} [{example}]'.")
        with located(place):
            scale = unit_scale(unit, dimension) if unit else 1.0
        values = [value * scale for value in self.columns[name]]
        if not all(map(math.isfinite, values)):
            raise InputError(f"the column '{name}' is too large to convert to cgs", place)
        return values

    def refuse_other_columns(self, known: Iterable[str]) -> None:
        choices = list(known)
        with Problems() as problems:
            for name in self.columns:
                if name not in choices:
                    hint = suggest(name, choices) or f"The columns may be: {', '.join(choices)}."
                    problems.add(f"unknown column {quoted(name)}", self.header.narrowed_to(name), hint)


def read_table(path: str | Path, named_at: Location | None = None) -> Table:
    """Read a CSV, TSV, semicolon or blank-separated file. `named_at` is where the user wrote its name."""
    return parse_table(read_text(path, MAX_TABLE_BYTES, named_at), str(path))


def parse_table(text: str, file: str = "<text>") -> Table:
    above, body = _split_at_first_row(_lines(text, file), file)
    header, separator = _find_header(above, body[0][0])
    headings = _cells(header[0], separator)
    rows = [(_cells(line, separator), place) for line, place in body]
    rows = [(cells, place) for cells, place in rows if cells != headings]  # files pasted end to end
    margin = min(_leading_blanks(cells) for cells, _ in [(headings, header[1]), *rows])
    units = _read_headings(headings[margin:], header[1])
    rows = [(cells[margin:], place) for cells, place in rows]
    values = _read_rows(rows, list(units), _uses_decimal_comma(rows, separator))
    columns = {name: [row[index] for row in values] for index, name in enumerate(units)}
    return Table(columns, units, header[1], [place for _, place in rows])


def _lines(text: str, file: str) -> list[_Line]:
    lines = []
    for number, line in enumerate(text.split("\n"), start=1):
        if line.strip(' \t,;"'):
            lines.append((line, Location(file, number, text=text)))
        if len(line) > MAX_LINE_LENGTH:
            place = Location(file, number)
            raise InputError(f"the line is longer than the limit of {MAX_LINE_LENGTH} characters", place)
    return lines


def _is_comment(line: str) -> bool:
    return bool(re.match(r'[\s"]*(?:#(?!N/A|[A-Z/0]+[!?])|[!%])', line))  # #N/A is a spreadsheet's bad cell


def _holds_numbers(line: str) -> bool:
    words = re.findall(r'[^\s,;"]+', line.partition("#")[0])
    numbers = sum(to_float(word) is not None for word in words)
    return 2 * numbers > len(words) or (2 * numbers == len(words) > 0 and to_float(words[0]) is not None)


def _split_at_first_row(lines: list[_Line], file: str) -> tuple[list[_Line], list[_Line]]:
    for index, (line, _) in enumerate(lines):
        if not _is_comment(line) and _holds_numbers(line):
            body = [
                (re.sub(r"\s+#\s.*", "", row), place) for row, place in lines[index:] if not _is_comment(row)
            ]
            if index == 0:
                hint = "Name the columns on the first line, as in 'time [yr], T [K]'."
                raise InputError("the table has no header", body[0][1], hint)
            return lines[:index], body
    hint = "A table has a header, then rows of plain numbers. Units belong in the header: 'time [yr]'."
    raise InputError("the table has no rows of numbers", lines[-1][1] if lines else Location(file), hint)


def _find_header(above: list[_Line], first_row: str) -> tuple[_Line, str]:
    """The header is the last line above the numbers, or else the last comment there. Titles are skipped."""
    candidates = [entry for entry in above if not _is_comment(entry[0])][-1:]
    candidates += [(line.lstrip("#!% "), place) for line, place in above[-1:] if _is_comment(line)]
    choices = [(header, _separator_of(header[0])) for header in candidates]
    for header, separator in choices:
        if len(_cells(header[0], separator)) == len(_cells(first_row, separator)):
            return header, separator
    return choices[0]


def _separator_of(header: str) -> str:
    return next((separator for separator in _SEPARATORS if len(_cells(header, separator)) > 1), " ")


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [cell.strip('"') for cell in _BLANK_SEPARATED_CELL.findall(line)]
    cells = [
        cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    ]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _leading_blanks(cells: list[str]) -> int:
    return next((index for index, cell in enumerate(cells) if cell), len(cells))


def _read_headings(headings: list[str], place: Location) -> dict[str, str]:
    units: dict[str, str] = {}
    for position, heading in enumerate(headings, start=1):
        parts = _HEADING.fullmatch(heading[:200])
        name = parts["name"] if parts else ""
        if not parts or not name or to_float(name) is not None:
            hint = "The line above the numbers names every column, with its unit: 'time [yr], T [K]'."
            raise InputError(f"column {position} has no name in the header", place.narrowed_to(heading), hint)
        if name in units:
            raise InputError(f"two columns are named {quoted(name)}", place, "Rename or delete one.")
        units[name] = (parts["unit"] or parts["round"] or "").strip()
    return units


def _uses_decimal_comma(rows: list[tuple[list[str], Location]], separator: str) -> bool:
    """Decided for the whole table. Where every number allows both readings, the user must decide."""
    cells = [
        (cell, place) for row, place in rows for cell in row if to_float(cell.replace(",", ".")) is not None
    ]
    commas, points = ([entry for entry in cells if mark in entry[0]] for mark in ",.")
    if commas and points:
        cell, place = min(commas, points, key=len)[0]
        hint = "Use one decimal mark throughout, and no thousands separator."
        raise InputError(
            f"the table mixes commas and points in numbers, as in {quoted(cell)}",
            place.narrowed_to(cell),
            hint,
        )
    doubtful = commas or (points if separator == ";" else [])  # semicolons suggest that a point groups digits
    if doubtful and all(_MAY_BE_THOUSANDS.fullmatch(cell) for cell, _ in doubtful):
        cell, place = doubtful[0]
        decimal, whole = cell.replace(",", "."), re.sub("[.,]", "", cell)
        hint = f"Write {whole} with no separator, or the fraction with one more digit, {cell}0."
        raise InputError(f"{quoted(cell)} is ambiguous: {decimal} or {whole}?", place.narrowed_to(cell), hint)
    return bool(commas)


def _read_rows(
    rows: list[tuple[list[str], Location]], names: list[str], decimal_comma: bool
) -> list[list[float]]:
    values = []
    with Problems() as problems:
        for cells, place in rows:
            try:
                values.append(_read_row(cells, place, names, decimal_comma))
            except InputError as error:
                problems.found += error.problems
                if len(problems) >= _MAX_BAD_ROWS:
                    break
    return values


def _read_row(cells: list[str], place: Location, names: list[str], decimal_comma: bool) -> list[float]:
    if len(cells) != len(names):
        hint = "Give every column a value, with the header's separator."
        if len(cells) > len(names):
            hint = "Look for a decimal comma or a thousands separator, or a column with no name."
        raise InputError(f"the row has {len(cells)} value(s), but the header names {len(names)}", place, hint)
    values = []
    for name, cell in zip(names, cells, strict=True):
        value = to_float(cell.replace(",", ".") if decimal_comma else cell)
        if value is None:
            found = quoted(cell) if cell else "an empty cell"
            hint = (
                "Write plain numbers such as 1.5e4, with no thousands separator. Units belong in the header."
            )
            raise InputError(
                f"the column '{name}' needs a number, not {found}", place.narrowed_to(cell), hint
            )
        values.append(value)
    return values
