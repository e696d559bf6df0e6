"""Which species a network has, and which entries of its files are about them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from netgen.databases import Database
from netgen.spec.loading import Source
from netgen.species import ELECTRON, Species, is_element, is_species, parse_species
from solver.inputs.errors import InputError, Location, Problems, quoted, suggest


@dataclass
class SpeciesList:
    species: dict[str, Species] = field(default_factory=dict)
    removed: set[str] = field(default_factory=set)
    declared_at: Location | None = None

    def has_all(self, names: Iterable[str], source: Source, place: Location | None) -> bool:
        """False if the entry is to be dropped. Raises for a species that is absent by mistake."""
        absent = [name for name in dict.fromkeys(names) if name not in self.species]
        may_skip = source.content.absent_species == "skip"
        with Problems() as problems:
            for name in absent:
                if name not in self.removed and not (may_skip and is_species(name)):
                    problems.add(f"unknown species {quoted(name)}", _place_of(name, place), self._hint(name))
        return not absent

    def _hint(self, name: str) -> str:
        advice = suggest(name, self.species) or "Add it to 'species'."
        count = len(name) - len(name.lstrip("0123456789"))
        if count and name[count:] in self.species:
            advice = f"Did you mean '{name[:count]} {name[count:]}'?"
        elif "+" in name.rstrip("+"):
            advice = "Put spaces around the plus signs of an equation."
        declared = f" Species are declared at {self.declared_at.file_and_line}." if self.declared_at else ""
        return advice + declared


def _place_of(name: str, place: Location | None) -> Location | None:
    """Point at the name where it stands alone, not where it is part of a longer one."""
    if place is None or not place.text or not place.line:
        return place
    line = place.text.split("\n", place.line)[place.line - 1]
    found = re.compile(rf"(?<![\w+*-]){re.escape(name)}(?![\w+*-])").search(line, max(place.column - 1, 0))
    return replace(place, column=found.start() + 1, span=len(name)) if found else place


def select_species(sources: list[Source], databases: Iterable[Database]) -> SpeciesList:
    """Unite the files' species in order. A file's `remove` acts on all that came before."""
    available = list(dict.fromkeys(name for database in databases for name in database.species))
    chosen = SpeciesList()
    with Problems() as problems:
        for source in sources:
            for name, place in _listed(source, available, problems):
                with problems.collect():
                    chosen.species.setdefault(name, parse_species(name, place))
                    chosen.removed.discard(name)
            for name in source.content.remove:
                if chosen.species.pop(name, None):
                    chosen.removed.add(name)
            if source.content.species:
                chosen.declared_at = source.document.key_location("species")
    if not chosen.species:
        hint = "List them under 'species', or give a database with 'species: all' or 'elements'."
        raise InputError("the network has no species", sources[-1].document.location("species"), hint)
    return chosen


def _listed(source: Source, available: list[str], problems: Problems) -> list[tuple[str, Location]]:
    content, locate = source.content, source.document.location
    if content.species == "all":
        listed = [(name, locate("species")) for name in available]
    else:
        listed = [(name, locate("species", index)) for index, name in enumerate(content.species)]
    for index, element in enumerate(content.elements):
        if not is_element(element.lstrip("0123456789")):
            hint = f"Did you mean '{element.capitalize()}'?" if is_element(element.capitalize()) else ""
            problems.add(f"unknown element {quoted(element)}", locate("elements", index), hint)
    if content.elements:
        allowed = set(content.elements)
        made_of = [
            name for name in available if is_species(name) and parse_species(name).atoms.keys() <= allowed
        ]
        listed += [(name, locate("elements")) for name in (ELECTRON, *made_of)]
    return listed
