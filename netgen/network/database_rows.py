"""The rows of a database that a network keeps, as reactions."""

from collections import Counter
from collections.abc import Container
from pathlib import Path

from netgen.databases import Database, Kind, Row
from netgen.formula.text import Formula
from netgen.network.equations import COSMIC_RAY, INDUCED_PHOTON, PHOTON, THIRD_BODY, Equation
from netgen.network.model import Fit, Reaction
from netgen.spec.entries import DatabaseEntry
from solver.inputs.errors import Location, Problem

USUAL_TEMPERATURES = (10.0, 1e4)  # K; a fit that ends inside this range is reported
_KIND_EXCLUDED = {"photoreactions": Kind.PHOTOREACTION, "cosmic_rays": Kind.COSMIC_RAY}
_REPORTED_FLAWS = ("summed", "duplicate", "law")
_LINES_LISTED = 20


def kept_groups(entry: DatabaseEntry, database: Database, species: Container[str]) -> list[list[Row]]:
    """The rows of each reaction whose species are all listed."""
    excluded = {_KIND_EXCLUDED[kind] for kind in entry.exclude}
    groups: dict[int, list[Row]] = {}
    for row in database.rows:
        if row.kind not in excluded and all(name in species for name in row.reactants + row.products):
            groups.setdefault(row.group, []).append(row)
    return list(groups.values())


def reaction_of(rows: list[Row], entry: DatabaseEntry, database: Database) -> Reaction:
    first = rows[0]
    cosmic_ray = INDUCED_PHOTON if first.induced_photon else COSMIC_RAY
    agents = {Kind.ORDINARY: [], Kind.PHOTOREACTION: [PHOTON], Kind.COSMIC_RAY: [cosmic_ray]}[first.kind]
    products = tuple((name, float(count)) for name, count in Counter(first.products).items())
    equation = Equation(
        first.equation, first.reactants, products, frozenset(agents + [THIRD_BODY] * first.third_body)
    )
    fits = tuple(
        Fit(
            Formula(fit.formula, row.location),
            f"{Path(row.location.file).name}:{row.location.line}",
            fit.t_min,
            fit.t_max,
            fit.includes_min,
            fit.includes_max,
        )
        for row in rows
        for fit in row.fits
    )
    return Reaction(equation, fits, entry.out_of_range or database.out_of_range, first.location)


def flaws_of(rows: list[Row]) -> list[Problem]:
    return [
        Problem(f"{row.equation}: {note.message}", Location(row.location.file, row.location.line))
        for row in rows
        for note in row.notes
        if note.topic in _REPORTED_FLAWS
    ]


def range_note(file: str, reactions: list[Reaction]) -> str:
    """Name the rule for fits that end early, and the rows that it touches."""
    low, high = USUAL_TEMPERATURES
    touched = [
        reaction for reaction in reactions if reaction.valid_range[0] > low or reaction.valid_range[1] < high
    ]
    if not touched:
        return ""
    lines = [reaction.origin.rpartition(":")[2] for reaction in touched[:_LINES_LISTED]]
    more = f" and {len(touched) - len(lines)} more" if len(touched) > len(lines) else ""
    return (
        f"{file}: the fits of {len(touched)} of {len(reactions)} reactions do not cover {low:g}-{high:g} K;"
        f" beyond them the rule is '{touched[0].out_of_range}' (lines {', '.join(lines)}{more})"
    )
