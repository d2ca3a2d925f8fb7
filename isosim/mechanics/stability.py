"""A bearing as a shear-weak column under axial load (Kelly and Konstantinidis 2011, chapter 5). SI."""

import numpy as np

from isosim.arrays import Floats, Numbers
from isosim.mechanics.laminate import Laminate

LEAST_OVERLAP = 0.2


def buckling_load(laminate: Laminate, shear_modulus: Numbers) -> Floats:
    """Haringx's load in N for sway along x, with sheets rigid in bending (eq. 5.24)."""
    stacking = laminate.height / laminate.rubber_thickness
    shear = shear_modulus * laminate.shape.area * stacking
    bending = laminate.bending_modulus(shear_modulus) * laminate.shape.inertia * stacking
    euler = np.pi**2 * bending / laminate.height**2
    return (np.sqrt(shear**2 + 4 * shear * euler) - shear) / 2


def overlap_factor(laminate: Laminate, displacement: Numbers) -> Floats:
    """What is left of the buckling load at a displacement: the overlap of top and bottom.

    It is held at 0.2 while any overlap remains, as in the model of Kumar, Whittaker and Constantinou.
    """
    overlap = laminate.shape.overlap(displacement)
    return np.where(overlap > 0, np.maximum(overlap, LEAST_OVERLAP), 0)


def stiffness_factor(load_ratio: Numbers) -> Floats:
    """Horizontal stiffness under load over that without, for a load over the buckling load (eq. 5.53)."""
    return 1 - np.square(load_ratio)


def damping_factor(load_ratio: Numbers) -> Floats:
    """Damping ratio under load over the rubber's own (eq. 5.133, for a small loss factor)."""
    return (1 + np.square(load_ratio)) / stiffness_factor(load_ratio)


def rollout_reserve(laminate: Laminate, load: float, displacement: Numbers, force: Numbers) -> Numbers:
    """Righting less overturning moment in N·m of a bearing that takes no tension (eq. 5.134)."""
    return load * (laminate.shape.length - displacement) - laminate.height * force
