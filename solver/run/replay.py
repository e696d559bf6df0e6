"""One cell's chemistry step as a zone file, which `netgen evolve` repeats."""

from typing import Any

from solver.flow import METHOD
from solver.grid import Floats
from solver.problem import Problem


def zone_of_step(problem: Problem, record: dict[str, Floats], network: str) -> dict[str, Any]:
    """`record` has the slots of the march's records; `network` is the package's path from the zone file."""
    chemistry, module, keys = problem.chemistry, problem.chemistry.module, problem.keys.chemistry
    conditions = record["conditions"].tolist()
    named = dict(zip(chemistry.conditions, conditions, strict=True))
    *densities, temperature = record["state"].tolist()
    lengths = {name: f"{named[name]!r} cm" for name in ("scale_height", "R")}
    given = ("T_ambient", *module.PARAMETERS, *module.FLUX_INTEGRALS)
    nuclei, duration = named["n_H"] or sum(densities), float(record["duration"][0])
    return {
        "format_version": 1,
        "network": network,
        "n_H": nuclei,
        "T": temperature,
        "evolve_temperature": not problem.fixed_temperatures,
        "densities": dict(zip(chemistry.species, densities, strict=True)),
        "parameters": lengths | {name: named[name] for name in given},
        "photo_rates": dict(zip(chemistry.photoreactions, conditions[module.PHOTO_RATES :], strict=False)),
        "photo_heats": dict(zip(chemistry.photoreactions, conditions[module.PHOTO_HEATS :], strict=False)),
        "times": [f"{duration!r} s"],
        "method": METHOD,
        "rtol": keys.rtol,
        "atol": keys.atol,
        "first_step": f"{float(record['step'][0])!r} s",
        "max_steps": keys.max_steps,
    }
