"""The folder that `netgen explain -o` writes."""

import csv
from dataclasses import replace
from pathlib import Path
from typing import Any

from netgen.graphs.api import write_graph
from netgen.graphs.budget_figure import write_figure
from netgen.graphs.explanation import Explanation
from netgen.graphs.picture import write_picture
from netgen.graphs.subject import Subject
from netgen.graphs.view import View, build_graph
from netgen.zone.record import as_text
from solver.inputs.errors import InputError
from solver.inputs.files import atomic_write
from solver.model.loading import model_text

ZONE, NETWORK = "replay.yaml", "replay-network.json"
FILES = [ZONE, NETWORK, "budgets.txt", "budgets.csv", "budgets.png", "budgets.pdf"]
FILES += ["flows.html", "flows.svg", "flows.png"]
FIRST_WORDS = "# Written by netgen explain"
THRESHOLD = 1e-6  # low enough that the heavy elements show beside hydrogen


def write_files(
    subject: Subject, explanation: Explanation, chosen: list[str], asked: list[str], folder: Path
) -> list[Path]:
    """The budgets are those of `chosen`. The flows are those around `asked`, or else all."""
    _check_room(folder)
    _write_replay(subject, folder)
    with atomic_write(folder / "budgets.txt") as stream:
        stream.write(f"{explanation}\n")
    _write_table(explanation, folder / "budgets.csv")
    write_figure(subject, explanation, chosen, folder / "budgets.png", folder / "budgets.pdf")
    view = View(around=asked[0]) if asked else View(threshold=THRESHOLD)
    graph = write_graph(subject, view, folder / "flows.html")
    if asked[1:]:  # the explorer has one centre at a time
        graph = build_graph(subject, replace(view, beside=asked[1:]).settled(subject, as_picture=True))
    write_picture(graph, folder / "flows.svg", folder / "flows.png")
    return [folder / name for name in FILES]


def _check_room(folder: Path) -> None:
    """An earlier explanation is replaced, and nothing else is."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"'{folder}' is a file", hint="Give -o a folder.")
    is_ours = (folder / ZONE).is_file() and (folder / ZONE).read_bytes().startswith(FIRST_WORDS.encode())
    if not is_ours and (found := [name for name in FILES if (folder / name).exists()]):
        message = f"'{folder}' holds {', '.join(found)}, which `netgen explain` did not write"
        raise InputError(message, hint="Choose another folder.")


def _write_replay(subject: Subject, folder: Path) -> None:
    """With the resolved network beside it, the zone runs anywhere."""
    if subject.cell:
        zone, end = subject.cell.next_step(NETWORK)
        about = [
            f"A chemistry step of cell {subject.cell.index}, as the solver goes on from the snapshot.",
            f"In the solver it ends at T = {float(end[-1])!r} K.",
        ]
    else:
        zone = _zone_from_now(subject)
        about = ["The zone from this state on, with its conditions held. Times count from here."]
    head = [f"{FIRST_WORDS}. Run it with: netgen evolve {ZONE}", *(f"# {line}" for line in about)]
    with atomic_write(folder / ZONE) as stream:
        stream.write("\n".join([*head, model_text(zone)]))
    with atomic_write(folder / NETWORK) as stream:
        stream.write(subject.chemistry.module.SPEC)


def _zone_from_now(subject: Subject) -> dict[str, Any]:
    """Up to the run's next time, or from its last for as long again."""
    assert subject.times is not None
    chemistry, module, now = subject.chemistry, subject.chemistry.module, subject.now
    conditions, (*densities, temperature) = subject.conditions[now].tolist(), subject.states[now].tolist()
    named = dict(zip(chemistry.conditions[: module.PHOTO_RATES], conditions, strict=False))
    named |= {name: f"{named[name]!r} cm" for name in ("scale_height", "R")}
    times = subject.times[now : now + 2].tolist()
    return {
        "format_version": 1,
        "network": NETWORK,
        "n_H": named.pop("n_H"),
        "T": temperature,
        "evolve_temperature": subject.evolves_temperature,
        "densities": {name: max(n, 0.0) for name, n in zip(chemistry.species, densities, strict=True)},
        "parameters": named,
        "photo_rates": dict(zip(chemistry.photoreactions, conditions[module.PHOTO_RATES :], strict=False)),
        "photo_heats": dict(zip(chemistry.photoreactions, conditions[module.PHOTO_HEATS :], strict=False)),
        "times": [f"{times[-1] - times[0] or times[0]!r} s"],
    }


def _write_table(explanation: Explanation, path: Path) -> None:
    with atomic_write(path) as stream:
        writer = csv.writer(stream)
        writer.writerow(["budget", "term", "count", "rate", "unit", "source"])
        budgets = [("thermal energy", explanation.energy, "erg cm^-3 s^-1")]
        budgets += [(name, budget, "cm^-3 s^-1") for name, budget in explanation.species.items()]
        for name, budget, unit in budgets:
            for term in budget.terms:
                row = [
                    as_text(name),
                    as_text(term.name),
                    f"{term.count:g}",
                    term.rate,
                    unit,
                    as_text(term.source),
                ]
                writer.writerow(row)
