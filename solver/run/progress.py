"""The progress bar, and the signals that ask a run to stop."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

from solver.constants import YEAR

LINE_EVERY = 30.0  # s, when the bar goes to a log file


def progress_bar(start: float, end: float, shown: bool) -> tqdm:
    unit, scale = ("yr", YEAR) if end >= 0.1 * YEAR else ("s", 1.0)
    terminal = sys.stderr.isatty()
    layout = "{percentage:3.0f}%|{bar}| {n:.4g}/{total:.4g} {unit} [{elapsed}, {remaining} left{postfix}]"
    return tqdm(
        initial=start,
        total=end,
        unit=unit,
        unit_scale=1 / scale if scale != 1.0 else False,
        bar_format=layout if terminal else layout.replace("|{bar}|", "") + "\n",
        mininterval=0.2 if terminal else LINE_EVERY,
        maxinterval=2 * LINE_EVERY,
        miniters=0,
        smoothing=0.05,
        disable=not shown,
    )


@contextmanager
def stop_requests() -> Iterator[threading.Event]:
    """SIGINT and SIGTERM set the event, so that the run can end its cycle and write a checkpoint."""
    requested = threading.Event()
    names = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    earlier = {name: signal.signal(name, lambda *_: requested.set()) for name in names}
    try:
        yield requested
    finally:
        for name, handler in earlier.items():
            signal.signal(name, handler or signal.SIG_DFL)
