"""Rate coefficients as numbers, straight from the resolved network."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from netgen.formula.arithmetic import Arithmetic
from netgen.formula.names import HOST_CONDITIONS, STANDARD_PARAMETERS
from netgen.formula.scope import Scope
from netgen.network.model import Network
from netgen.network.ranges import coefficient, fit_at
from netgen.network.resolve import resolve
from netgen.network.scopes import make_scope
from netgen.network.settings import option_names, setting_location
from netgen.package import find_network
from netgen.spec.loading import load_sources
from solver.inputs.errors import InputError, Problems, quoted, suggest, warn
from solver.inputs.units import parse_quantity

_DIMENSIONS = {"T": "temperature", "T_ambient": "temperature", "n_H": "number density"}
_DIMENSIONS |= {"R": "length", "scale_height": "length"}


@dataclass(frozen=True)
class RateCoefficient:
    equation: str
    k: float  # cgs
    source: str  # file:line


def rate_coefficients(network: str | Path, settings: Mapping[str, object]) -> list[RateCoefficient]:
    """One for each kept row, databases first. A row whose range is not selected has k = 0.

    settings: T, and any options, parameters, conditions of the host, and densities such as n(H2), which are
        otherwise zero. Photoreactions with cross sections need a spectrum, and are left out.
    """
    sources = load_sources(find_network(network))
    options = option_names(sources)
    resolved = resolve(sources, {name: value for name, value in settings.items() if name in options})
    for warning in resolved.warnings:
        warn(warning)
    scope = _scope(resolved, {name: value for name, value in settings.items() if name not in options})
    rates = []
    with Problems() as problems:
        for reaction in resolved.reactions:
            with problems.collect():
                k, fit = coefficient(reaction, scope), fit_at(reaction, scope.values["T"])
                for origin in dict.fromkeys(fit.origin for fit in reaction.fits):
                    selected = fit is not None and fit.origin == origin
                    rates.append(RateCoefficient(reaction.equation.text, k if selected else 0.0, origin))
    return rates


def _scope(network: Network, settings: Mapping[str, object]) -> Scope:
    values = {**HOST_CONDITIONS, **STANDARD_PARAMETERS, **network.parameters}
    values |= dict.fromkeys([*network.flux_integrals, *(f"n({name})" for name in network.species)], 0.0)
    with Problems() as problems:
        for name, value in settings.items():
            with problems.collect(setting_location(name, value)):
                if name != "T" and name not in values:
                    known = ["T", *values, *network.definitions.options]
                    hint = suggest(name, known) or f"Besides T, it has: {', '.join(_listed(known))}."
                    raise InputError(f"the network has no parameter or option {quoted(name)}", hint=hint)
                dimension = "number density" if name.startswith("n(") else _DIMENSIONS.get(name)
                values[name] = parse_quantity(value, dimension or network.parameter_units.get(name))
                if name == "T" and values[name] <= 0:
                    raise InputError("the temperature must be positive")
    if "T" not in values:
        raise InputError("the temperature is not given", hint="Add, for example, --set T=300.")
    return make_scope(network, Arithmetic(), "a rate", values, n=lambda name: values.get(f"n({name})", 0.0))


def _listed(names: list[str]) -> list[str]:
    return [name for name in names[1:] if not re.match(r"n\(", name)]
