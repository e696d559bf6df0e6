"""The page's figures."""

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from benchmarks.wang_goodman.published import TABLE_2, UNMASKED
from benchmarks.wang_goodman.records import BIN_YEARS
from benchmarks.wang_goodman.tables import CHEMISTRIES, FIDUCIALS, Results

NO_WIND = 0.01  # 1e-9 Msun/yr; lower rates are drawn here


def mass_loss(results: Results) -> Figure:
    figure = Figure(figsize=(10, 3.8), layout="constrained")
    models, history = figure.subplots(1, 2)
    for number, paper in enumerate(TABLE_2):
        models.errorbar(
            max(paper.rate, NO_WIND), number, xerr=paper.scatter, fmt="s", color="grey", mfc="none"
        )
        if result := results.get(f"model-{number}"):
            kind = "_unmasked" * (number == UNMASKED)
            rate, scatter = (result[f"mass_loss_rate{kind}{part}_msun_yr"] / 1e-9 for part in ("", "_rms"))
            models.errorbar(max(rate, NO_WIND), number, xerr=scatter, fmt="o", color="C0")
    models.set_yticks(range(len(TABLE_2)), [f"{number}: {row.label}" for number, row in enumerate(TABLE_2)])
    models.set(xscale="log", xlim=(0.7 * NO_WIND, None), ylim=(len(TABLE_2) - 0.5, -0.5))
    models.set(
        xlabel=r"mass loss [$10^{-9}\,M_\odot$ yr$^{-1}$]", title="netgen (dots) and the paper (squares)"
    )
    for result in (results[name] for name in FIDUCIALS if name in results and name != "model-0"):
        rates, run = np.array(result["mass_loss_history_msun_yr"]) / 1e-9, result["run"]
        history.plot(
            (np.arange(len(rates)) + 0.5) * BIN_YEARS, rates, label=f"{run['n_r']} x {run['n_theta']}"
        )
    history.axhline(TABLE_2[0].rate, color="grey", ls="--", label="the paper")
    history.set(xlabel="time [yr]", ylabel=models.get_xlabel(), xscale="log", xlim=(10, None), ylim=(0, None))
    history.set_title("the fiducial disc")
    history.legend(frameon=False, loc="center left")
    return figure


def chemistries(results: Results) -> Figure:
    figure = Figure(figsize=(10, 3.2), layout="constrained")
    maps = {label: results[name]["map"] for name, label in CHEMISTRIES.items() if name in results}
    for panel, (label, found) in zip(figure.subplots(1, 3, sharey=True), maps.items(), strict=False):
        r, theta = np.array(found["r_faces_au"])[:, None], np.array(found["theta_faces"])
        mesh = panel.pcolormesh(
            r * np.sin(theta),
            r * np.cos(theta),
            found["temperature_K"],
            cmap="inferno",
            norm=LogNorm(20, 4e4),
        )
        panel.set(title=label, xlabel="R [au]", xlim=(0, 30), ylim=(0, 30), aspect="equal")
    figure.axes[0].set_ylabel("z [au]")
    if maps:
        figure.colorbar(mesh, ax=figure.axes, label="mean temperature [K]")
    return figure


FIGURES = {"paper-mass-loss": mass_loss, "paper-chemistries": chemistries}
