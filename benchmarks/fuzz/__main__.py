"""Fuzz the readers and the compiler. Every sample gets an equal share of the time."""

import argparse
import os
import shutil
import sys
import tempfile
import time
import traceback
from collections import Counter
from pathlib import Path

from benchmarks.fuzz.cases import TooSlow, is_accepted, write_case
from benchmarks.fuzz.samples import SAMPLES


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.fuzz", description=__doc__)
    parser.add_argument("--minutes", type=float, default=1.0, help="of processor time; default: 1")
    parser.add_argument("--seed", type=int, default=0, help="default: 0")
    parser.add_argument("--only", nargs="+", choices=SAMPLES, default=list(SAMPLES), metavar="SAMPLE")
    parser.add_argument("--case", type=int, help="repeat this case of the first sample, with its traceback")
    args = parser.parse_args()
    folder = Path(tempfile.mkdtemp(prefix="netgen-fuzz-"))
    os.environ["NETGEN_CACHE_DIR"] = str(folder / "cache")
    if args.case is not None:
        print(path := write_case(args.only[0], args.seed, args.case, folder), flush=True)
        print("accepted" if is_accepted(args.only[0], path) else "refused")
        return 0
    counts = fuzz(args.only, args.seed, 60 * args.minutes, folder)
    for name, count in [*counts.items(), ("all", sum(counts.values(), Counter[str]()))]:
        print(f"{name:10}", *(f"{count[what]:9,} {what}" for what in ("accepted", "refused", "failed")))
    if any(count["failed"] for count in counts.values()):
        return 1
    shutil.rmtree(folder)
    return 0


def fuzz(names: list[str], seed: int, seconds: float, folder: Path) -> dict[str, Counter[str]]:
    """The first failure at each place in the code is printed, and its input kept."""
    counts = {name: Counter[str]() for name in names}
    spent, seen = dict.fromkeys(names, 0.0), set()
    while sum(spent.values()) < seconds:
        name, start = min(spent, key=spent.__getitem__), time.process_time()
        number = counts[name].total()
        path = write_case(name, seed, number, folder)
        try:
            counts[name]["accepted" if is_accepted(name, path) else "refused"] += 1
        except (Exception, TooSlow) as error:
            counts[name]["failed"] += 1
            if (place := _place_of(error)) not in seen:
                seen.add(place)
                print(f"{place}: {error!r:.200}\n  {path.rename(folder / f'{name}-{number}')}")
                print(f"  python -m benchmarks.fuzz --seed {seed} --only {name} --case {number}", flush=True)
        spent[name] += time.process_time() - start
    return counts


def _place_of(error: BaseException) -> str:
    frame = [frame for frame in traceback.extract_tb(error.__traceback__) if _is_ours(frame.filename)][-1]
    return f"{frame.filename}:{frame.lineno}"


def _is_ours(file: str) -> bool:
    return Path(file).is_relative_to(Path(__file__).parents[2]) and "site-packages" not in file


if __name__ == "__main__":
    sys.exit(main())
