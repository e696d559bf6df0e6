"""The axisymmetric spherical-polar grid (Mignone 2014, JCP 270, 784)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def radial_centroids(faces: Floats) -> Floats:
    """(3/4) D(r^4) / D(r^3), in a form that keeps its digits in a thin shell."""
    middle, half = (faces[1:] + faces[:-1]) / 2, np.diff(faces) / 2
    return middle + 2 * middle * half**2 / (3 * middle**2 + half**2)


def radial_volumes(faces: Floats) -> Floats:
    """D(r^3) / 3."""
    return np.diff(faces) * (faces[1:] ** 2 + faces[1:] * faces[:-1] + faces[:-1] ** 2) / 3


def polar_volumes(faces: Floats) -> Floats:
    """-D(cos theta)."""
    return 2 * np.sin((faces[1:] + faces[:-1]) / 2) * np.sin(np.diff(faces) / 2)


def polar_centroids(faces: Floats) -> Floats:
    """D(sin theta - theta cos theta) / -D(cos theta)."""
    middle, half = (faces[1:] + faces[:-1]) / 2, np.diff(faces) / 2
    return middle + (1 - half / np.tan(half)) / np.tan(middle)


@dataclass(frozen=True, eq=False)
class Grid:
    """From the axis to the midplane. Volumes and solid angles count the mirror image below it too."""

    r_faces: Floats  # cm
    theta_faces: Floats  # colatitude

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.r_faces) - 1, len(self.theta_faces) - 1

    @cached_property
    def r(self) -> Floats:
        return radial_centroids(self.r_faces)

    @cached_property
    def theta(self) -> Floats:
        return polar_centroids(self.theta_faces)

    @cached_property
    def solid_angles(self) -> Floats:
        return 4 * np.pi * polar_volumes(self.theta_faces)

    @cached_property
    def volumes(self) -> Floats:
        return np.outer(radial_volumes(self.r_faces), self.solid_angles)

    @cached_property
    def cylindrical_radius(self) -> Floats:
        return np.outer(self.r, np.sin(self.theta))

    @cached_property
    def lever_arms(self) -> Floats:
        """The radius for which the scheme conserves angular momentum: the product of the faces' means."""
        sines = np.sin(self.theta_faces)
        return np.outer(self.r_faces[1:] + self.r_faces[:-1], sines[1:] + sines[:-1]) / 4
