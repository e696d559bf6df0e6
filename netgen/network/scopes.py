"""What formulas can see in each kind of kernel."""

from collections.abc import Callable, Mapping

from netgen.formula.arithmetic import Arithmetic, Value
from netgen.formula.scope import Scope
from netgen.network.model import Network
from netgen.species import parse_species


def make_scope(
    network: Network,
    ops: Arithmetic,
    purpose: str,
    values: Mapping[str, Value],
    **of_species: Callable[[str], Value],
) -> Scope:
    def mass(name: str) -> float:
        return parse_species(name).mass(network.element_masses)

    return Scope(ops, network.definitions, purpose, values, {"mass": mass, **of_species}, network.gas)
