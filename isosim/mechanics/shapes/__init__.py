"""Plan shapes of a pad, and the solution of the pressure equation on each. Lengths are in m.

In a thin bonded layer the pressure obeys ∇²p − κ²p = −12·G·ε/t², with p = 0 on the edge (Kelly and
Konstantinidis 2011, eq. 2.23 and section 2.4; Liu, Tan and Zhou 2019, eq. 31). A shape solves it
for any κ in 1/m, with the factor 12G/t² left out: for ε = 1 in compression, and for ε = x in
bending. Shear and tilt are along x, from the centre; `turned` serves y. Each shape has

- `compression` and `bending`: the moduli;
- `compression_pressure` and `bending_pressure` at points (x, y) of the pad;
- `compression_slope` and `bending_slope`: the pressure's steepest gradient at the edge;
- `overlap`: the share of the area that top and bottom have in common at an offset.
"""

from isosim.mechanics.shapes.round import Annulus, Circle
from isosim.mechanics.shapes.straight import Rectangle, Strip

Shape = Annulus | Circle | Rectangle | Strip

__all__ = ["Annulus", "Circle", "Rectangle", "Shape", "Strip"]
