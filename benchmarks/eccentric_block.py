"""An eccentric block on 16 bilinear bearings, shaken both ways: isosim beside OpenSeesPy, on one core.

The method is that of bilinear_frame.py, with the worst device's displacement also held to 1 %.
OpenSeesPy runs one scale at a time, so it is timed on an evenly spaced subset of the batch.

    python benchmarks/eccentric_block.py [--runs 1024] [--checked 16] [--timed 64]
"""

from functools import partial

import numpy as np
import plan_peer
from comparison import FRAME, STEP, compare, read_options, record, run_frame

GRID = {"count": [4, 4], "spacing": [6, 2.4]}
BLOCK = plan_peer.Block(
    FRAME,
    plan=(18.0, 7.2),
    mass_centre=(0.9, 0.36),
    places=[(x, y) for x in (-9.0, -3.0, 3.0, 9.0) for y in (-3.6, -1.2, 1.2, 3.6)],
)


def main() -> None:
    options = read_options(__doc__, checked=16, timed=64)
    x, y = record("el-centro-180"), record("el-centro-270")
    compare(
        lambda scales: run_frame(
            {"grid": GRID}, {"x": x, "y": y, "scale": scales}, plan=BLOCK.plan, mass_centre=BLOCK.mass_centre
        ),
        partial(plan_peer.peaks, BLOCK, [x.tolist(), y.tolist()], STEP),
        np.linspace(1.0, 2.0, options.runs),
        options,
        sway_keys=["peak_displacement_m", "peak_device_displacement_m", "peak_base_shear_n"],
        reference=("explicit Newmark", 12),
        substeps=(0.5, 2 / 3, 0.8, 1, 1.25, 1.5, 2, 3, 4),
    )


if __name__ == "__main__":
    main()
