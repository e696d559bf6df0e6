"""How long a user waits before the first step."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

NETGEN = (sys.executable, "-m", "netgen")
SPEC = "include: [wg17]\noptions: {{h2_doppler_width: {width} km/s, grain_radius: {width}.5 angstrom}}\n"


def waits() -> dict[str, float]:
    """Seconds. The cache starts empty; the change alters the rates, the cross sections and the masses."""
    with tempfile.TemporaryDirectory() as name:
        folder, found = Path(name), {}
        for case, width in (("an empty cache", 4), ("a changed spec", 5), ("an unchanged spec", 5)):
            (folder / "network.yaml").write_text(SPEC.format(width=width))
            found[case] = _until_first_step(folder, folder / case)
    started = time.perf_counter()
    subprocess.run([*NETGEN, "--help"], capture_output=True, check=True)
    return found | {"--help": time.perf_counter() - started}


def _until_first_step(folder: Path, output: Path) -> float:
    """The run is one step long, and has taken it when its summary shows a time."""
    command = [*NETGEN, "run", "quickstart", "-o", str(output), "--network", str(folder / "network.yaml")]
    environment, summary = os.environ | {"NETGEN_CACHE_DIR": str(folder / "cache")}, output / "summary.json"
    started = time.perf_counter()
    quiet = subprocess.DEVNULL
    with subprocess.Popen(
        [*command, "--set", "time.end=10 s"], env=environment, stdout=quiet, stderr=quiet
    ) as run:
        while run.poll() is None and not (summary.exists() and json.loads(summary.read_bytes())["time_yr"]):
            time.sleep(0.01)
        waited = time.perf_counter() - started
    assert run.returncode == 0
    return waited
