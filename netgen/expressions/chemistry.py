"""The thermochemical equations of a network: fluxes, heating, the time derivative and its Jacobian."""

from collections import defaultdict
from dataclasses import dataclass

import sympy
from sympy import Expr

from netgen.expressions.derivatives import Derivatives, Gradient
from netgen.expressions.economy import KernelProgram
from netgen.formula.arithmetic import Value
from netgen.formula.names import HOST_CONDITIONS
from netgen.laws import HEATING_LAWS
from netgen.network.equations import Equation
from netgen.network.model import Network, Photoreaction, Reaction
from netgen.network.ranges import coefficient
from netgen.network.scopes import make_scope
from netgen.spec.entries import Term
from netgen.species import unique_identifiers
from solver.constants import BOLTZMANN
from solver.inputs.errors import InputError, Problems, quoted

TEMPERATURES = (1.0, 1e10)  # K. Beyond these the kernels hold their values.
LARGE = (-1e30, 1e30)  # bounds of a density or a condition, for deciding on guards
LEAST_HEAT_CAPACITY = 1e-30  # k_B cm^-3


@dataclass(frozen=True)
class Channel:
    """A reaction, or one branch of a photoreaction."""

    equation: Equation
    coefficient: Value
    flux: Value
    process: Reaction | Photoreaction
    share: float = 1.0


class Chemistry:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.program = program = KernelProgram()
        self.identifiers = unique_identifiers(network.species, reserved=["T", "GAS"])
        self.density = {
            name: program.variable(f"y_{label}", LARGE) for name, label in self.identifiers.items()
        }
        self.temperature = program.variable("T", TEMPERATURES)
        self.state = [*self.density.values(), self.temperature]
        named = (*HOST_CONDITIONS, *network.parameters, *network.flux_integrals)
        self.conditions = {name: program.symbol(name, LARGE) for name in named}
        count = len(network.photoreactions)
        self.photo_rates = [program.symbol(f"photo_rate{index}", LARGE) for index in range(count)]
        self.photo_heats = [program.symbol(f"photo_heat{index}", LARGE) for index in range(count)]
        program.share_functions_of(self.temperature)
        values = {"T": self.temperature, **self.conditions}
        self.scope = make_scope(
            network, program, "a rate", values, n=lambda name: self.density.get(name, 0.0)
        )
        self.channels: list[Channel] = []
        self._heats: dict[str, list[Value]] = defaultdict(list)
        self._add_processes()
        self.heating = {name: self._total_heat(name, parts) for name, parts in self._heats.items()}
        self.derivatives = Derivatives(program, self.state)
        self.changes = self._changes()
        self.dy_dt = [self._sum(change) for change in self.changes] + [self._temperature_change()]

    def _add_processes(self) -> None:
        with Problems() as problems:
            for reaction in self.network.reactions:
                with problems.collect():
                    self._add_reaction(reaction)
            for index, photoreaction in enumerate(self.network.photoreactions):
                self._add_photoreaction(index, photoreaction)
            for key, terms in self.network.terms.items():
                for term in terms:
                    note = "  ".join(filter(None, (term.name, term.origin, term.reference)))
                    with problems.collect(term.place()), self.program.building(term.name, note):
                        heat = self._guarded_law(key, term)
                        self._heats[term.name].append(self.program.part("heating", heat))

    def _guarded_law(self, key: str, term: Term) -> Value:
        try:
            return self.program.settle(HEATING_LAWS[key](term, self.scope))
        except (ArithmeticError, ValueError):
            hint = "Look for a zero, a negative number or a wrong power of ten."
            raise InputError(
                f"{quoted(term.name)} cannot be computed from these numbers", hint=hint
            ) from None

    def _add_reaction(self, reaction: Reaction) -> None:
        number, program = len(self.channels), self.program
        source = "  ".join(filter(None, (reaction.origin, reaction.reference)))
        with program.building(
            f"k{number}", f"{number}: {reaction.equation.text}  {source}\n{reaction.rate_law}"
        ):
            k = program.name(f"k{number}", coefficient(reaction, self.scope))
            flux = program.name(
                f"r{number}", k * sympy.Mul(*map(self.density.get, reaction.equation.reactants))
            )
            self.channels.append(Channel(reaction.equation, k, flux, reaction))
            if reaction.heat:
                heat = program.name(f"heat{number}", self.scope.number(reaction.heat))
                self._heats[reaction.heating_term].append(heat * flux)

    def _add_photoreaction(self, index: int, photoreaction: Photoreaction) -> None:
        entry, absorbers = photoreaction.entry, self.density[photoreaction.absorber]
        for equation, share in photoreaction.branches:
            number, k = len(self.channels), self.program.settle(share * self.photo_rates[index])
            with self.program.building(
                f"r{number}", f"{number}: {equation.text}, by photons  {entry.origin}"
            ):
                flux = self.program.name(f"r{number}", k * absorbers)
            self.channels.append(Channel(equation, k, flux, photoreaction, share))
        if entry.heat:
            self._heats[entry.heating_term].append(self.photo_heats[index] * absorbers)

    def _total_heat(self, name: str, parts: list[Value]) -> Value:
        with self.program.building(name, f"Heating term: {name}"):
            return self.program.part("heating", sympy.Add(*parts))

    def _changes(self) -> list[list[tuple[float, Value]]]:
        """For each species, the fluxes that change it, with their stoichiometric numbers."""
        changes: dict[str, list[tuple[float, Value]]] = {name: [] for name in self.density}
        for channel in self.channels:
            for name, count in channel.equation.change.items():
                changes[name].append((count, channel.flux))
        return list(changes.values())

    @staticmethod
    def _sum(terms: list[tuple[float, Value]]) -> Expr:
        return sympy.Add(*((int(count) if count.is_integer() else count) * value for count, value in terms))

    def _temperature_change(self) -> Value:
        """c_V dT/dt = sum(heating) - T dc_V/dt, with the last summed by reaction so that little cancels."""
        program, capacities = self.program, self.network.heat_capacities
        gains = [
            (sum(capacities[name] * count for name, count in channel.equation.change.items()), channel.flux)
            for channel in self.channels
        ]
        with program.building("dT_dt", "The energy equation. Heat capacities are in units of k_B."):
            total = sympy.Add(*(capacities[name] * density for name, density in self.density.items()))
            capacity = program.maximum(program.name("particle_capacity", total), LEAST_HEAT_CAPACITY)
            gain = program.name("capacity_gain", self._sum([item for item in gains if abs(item[0]) > 1e-13]))
            heating = program.name("net_heating", sympy.Add(*self.heating.values()))
            excess = program.name("excess", heating * (1 / BOLTZMANN) - self.temperature * gain)
            return program.name("dT_dt", program.divide(excess, program.name("capacity", capacity)))

    def jacobian(self) -> dict[tuple[int, int], Expr]:
        """The species' rows follow from stoichiometry, so sympy never sees more than one reaction."""
        entries: dict[tuple[int, int], Expr] = {}
        for row, change in enumerate(self.changes):
            columns: dict[int, list[tuple[float, Value]]] = defaultdict(list)
            for count, flux in change:
                for column, slope in self.derivatives.of(flux).items():
                    columns[column].append((count, slope))
            entries |= {(row, column): self._sum(terms) for column, terms in columns.items()}
        last = len(self.changes)
        return entries | {
            (last, column): slope for column, slope in self.derivatives.of(self.dy_dt[-1]).items()
        }

    def heating_slopes(self) -> list[Gradient]:
        return [self.derivatives.of(heat) for heat in self.heating.values()]
