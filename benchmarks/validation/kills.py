"""Kill a run with SIGKILL again and again, and resume it each time."""

import json
import random
import subprocess
import time
from pathlib import Path


def kill_and_resume(
    command: list[str], folder: Path, kills: int, longest_wait: float, seed: int = 1
) -> list[float]:
    """Each kill comes up to `longest_wait` seconds after the run has begun to write. Returns the years reached."""
    chance, reached, summary = random.Random(seed), [], folder / "summary.json"
    for _ in range(kills):
        before = summary.stat().st_mtime_ns if summary.exists() else None
        with subprocess.Popen(
            [*command, "--resume"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        ) as run:
            while run.poll() is None and (not summary.exists() or summary.stat().st_mtime_ns == before):
                time.sleep(0.005)
            time.sleep(chance.uniform(0, longest_wait))
            run.kill()
        if run.returncode < 0 and (state := json.loads(summary.read_text()))["status"] == "running":
            reached.append(state["time_yr"])
    subprocess.run([*command, "--resume"], check=True, capture_output=True)
    return reached
