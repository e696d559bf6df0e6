"""HDF5 files that appear whole or not at all."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import h5py

from solver.inputs.errors import InputError
from solver.inputs.files import atomic_write
from solver.version import __version__

UNREADABLE = (OSError, KeyError, ValueError, TypeError, RuntimeError)  # what h5py raises for a damaged file


@contextmanager
def new_file(path: Path, format_version: int) -> Iterator[h5py.File]:
    """Built in memory, because the HDF5 library does not recover from a full disk."""
    image = io.BytesIO()
    with h5py.File(image, "w") as file:
        file.attrs.update(format_version=format_version, netgen_version=__version__)
        yield file
    with atomic_write(path, "wb") as stream:
        stream.write(image.getbuffer())


def check_version(found: object, newest: int, path: Path) -> None:
    if found not in range(1, newest + 1):
        raise InputError(
            f"{path} has format version {found}, and this netgen reads up to {newest}", hint="Upgrade netgen."
        )
