"""Pressure and shear strain within one rubber layer. SI; `tilt` is that of one layer, in radians.

Equations are those of Kelly and Konstantinidis 2011 unless told.
"""

import numpy as np

from isosim.arrays import Floats, Numbers
from isosim.mechanics.laminate import Laminate


def compressive_strain(laminate: Laminate, shear_modulus: float, load: float) -> float:
    return load / (laminate.shape.area * float(laminate.compression_modulus(shear_modulus)))


def tilt_under(laminate: Laminate, shear_modulus: float, moment: float) -> float:
    rigidity = float(laminate.bending_modulus(shear_modulus)) * laminate.shape.inertia
    return moment * laminate.layer_thickness / rigidity


def compression_pressure(
    laminate: Laminate, shear_modulus: float, load: float, x: Floats, y: Numbers = 0.0
) -> Floats:
    """In Pa, positive in compression."""
    kappa, shape = float(laminate.kappa(shear_modulus)), laminate.shape
    return load / shape.area * shape.compression_pressure(kappa, x, y) / shape.compression(kappa)


def bending_pressure(
    laminate: Laminate, shear_modulus: float, tilt: float, x: Floats, y: Numbers = 0.0
) -> Floats:
    """In Pa, for a tilt that presses the side of positive x."""
    pressure = laminate.shape.bending_pressure(float(laminate.kappa(shear_modulus)), x, y)
    return 12 * shear_modulus * tilt / laminate.layer_thickness**3 * pressure


def compression_shear_strain(laminate: Laminate, shear_modulus: float, load: float) -> float:
    """The peak, at the edge of the bond: t·|∇p|/2G. For an ideal strip or circle it is 6Sε (eq. 2.57)."""
    slope = laminate.shape.compression_slope(float(laminate.kappa(shear_modulus)))
    return 6 * abs(compressive_strain(laminate, shear_modulus, load)) * slope / laminate.layer_thickness


def bending_shear_strain(laminate: Laminate, shear_modulus: float, tilt: float) -> float:
    """The peak at the edge, found the same way."""
    slope = laminate.shape.bending_slope(float(laminate.kappa(shear_modulus)))
    return 6 * abs(tilt) * slope / laminate.layer_thickness**2


def average_shear_strain(laminate: Laminate, shear_modulus: float, load: float) -> float:
    """The root mean square over the layer in compression (eq. 2.63), at which G is to be read.

    Eq. 2.67, ε·√(E_c/G), takes all the stored energy for shear. Here the energy in compressed rubber
    and stretched sheets is left out: the mean of |∇p|² is the derivative of κ²·E_c with respect to κ².
    """
    squares = float(laminate.kappa(shear_modulus)) ** 2 * np.array([0.999, 1.001]) + np.array([0, 1e-6])
    steepness = np.diff(squares * laminate.shape.compression(np.sqrt(squares))) / np.diff(squares)
    strain = abs(compressive_strain(laminate, shear_modulus, load))
    return strain * float(np.sqrt(12 * steepness[0])) / laminate.layer_thickness


def short_forms(laminate: Laminate, shear_modulus: float) -> tuple[float, float, float]:
    """γ, and a rectangle's compression and bending moduli in Pa (Liu, Tan and Zhou 2019, eqs. 36, 37 and 50).

    For a square they are within 10 % up to γ = 2.6 and 3.4. Other rectangles fare worse.
    """
    length = laminate.shape.length
    aspect = laminate.shape.area / length**2
    gamma = float(laminate.kappa(shear_modulus)) * length / 2
    common, inverse = 5 * gamma**2, aspect**-2
    scale = shear_modulus * (laminate.shape_factor * (1 + aspect)) ** 2
    compression = (common + 12 + 348 * inverse) * (common + 348 + 12 * inverse) / (common + 12 + 12 * inverse)
    bending = (gamma**2 + 9 + 60 * inverse) / (common + 45 + 12 * inverse)
    return gamma, 4 / 13125 * scale * compression, 12 / 25 * scale * bending
