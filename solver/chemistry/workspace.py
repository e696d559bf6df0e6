"""Where each quantity of an integration sits in one block of memory. Every slot is a vector, with a cell in each lane."""

from solver.chemistry.methods import Method
from solver.contract import Chemistry
from solver.lanes import Array


class Layout:
    """The first slot and the length of each part."""

    def __init__(self, chemistry: Chemistry, method: Method) -> None:
        module = chemistry.module
        unknowns, terms = len(chemistry.species) + 1, len(chemistry.heating_terms)
        self.lengths = {
            # The caller sets these.
            "state": unknowns,
            "conditions": len(chemistry.conditions),
            "time_left": 1,
            "step": 1,  # the size to try next
            "rtol": 1,
            "atol": 1,  # cm^-3
            # The caller zeroes these, and each step adds to them.
            "attempts": 1,
            "state_integral": unknowns,
            "heat": terms,  # erg cm^-3
            # Scratch.
            "trial": unknowns,
            "dy_dt": unknowns,
            "error": unknowns,
            "heating": terms,
            "mean_state": unknowns,
            "mean_heating": terms,
            "stages": unknowns * method.stages,
            "matrix": len(module.MATRIX_ROWS),
            "slopes": len(module.SLOPE_TERMS),
            "work": 0 if module.UNROLLED else module.WORK_SIZE,
        }
        self.starts: dict[str, int] = {}
        self.size = 0
        for name, length in self.lengths.items():
            self.starts[name] = self.size
            self.size += length

    def span(self, name: str) -> slice:
        return slice(self.starts[name], self.starts[name] + self.lengths[name])


class Workspace:
    """The parts as arrays of a kernel: `space.state[0]`."""

    def __init__(self, layout: Layout, memory: Array) -> None:
        self.layout, self.memory = layout, memory

    def __getattr__(self, name: str) -> Array:
        return self.memory[self.layout.starts[name] :]

    def read(self, name: str) -> list:
        return getattr(self, name).read(self.layout.lengths[name])
