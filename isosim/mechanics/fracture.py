"""Tearing energy in J/m² at the edge of a bond (MRRDB 1991, section 4.4).

The report solves an incompressible disc. Its results are written here in terms of the shear strain
at the edge, which gives its equations for that disc and carries them over to any pad.
"""

CATASTROPHIC_TEARING = 20e3  # The low end of the report's range for filled natural rubber.
PEEL_STRENGTH = 7e3  # Commonly specified for the bond (Table 7.1).


def in_compression(shear_modulus: float, thickness: float, edge_strain: float) -> float:
    """Eq. 4.14, where the edge strain is σ/(G·S)."""
    return shear_modulus * edge_strain**2 * thickness / 12


def in_tilt(shear_modulus: float, thickness: float, edge_strain: float) -> float:
    """Eqs. 4.15 and A4.10, where the edge strain is 1.5·θ·(a/h)²."""
    return shear_modulus * edge_strain**2 * thickness / 24


def in_shear(shear_modulus: float, thickness: float, strain: float) -> float:
    """Eq. 4.16."""
    return 0.35 * shear_modulus * strain**2 * thickness
