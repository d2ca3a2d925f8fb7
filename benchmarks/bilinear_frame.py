"""A four-storey frame on bilinear bearings: isosim beside OpenSeesPy, on one core, at equal accuracy.

Both programs must keep displacement and shear within 1 % of converged, and acceleration and drift
within 2 %, on every run that is checked. isosim finds its step inside the timed call. OpenSeesPy is
given, free of charge, the fastest of several schemes at the longest step that is accurate enough.

    python benchmarks/bilinear_frame.py [--runs 1024] [--checked 32] [--timed RUNS]
"""

from functools import partial

import numpy as np
import peer
from comparison import FRAME, STEP, compare, read_options, record, run_frame


def main() -> None:
    options = read_options(__doc__, checked=32)
    ground = record("pacoima-dam-164")
    compare(
        lambda scales: run_frame({"count": 16}, {"x": ground, "scale": scales}),
        partial(peer.peaks, FRAME, ground.tolist(), STEP),
        np.linspace(0.35, 1.05, options.runs),
        options,
        sway_keys=["peak_displacement_m", "peak_base_shear_n"],
        reference=("Newmark, Newton", 16),
        substeps=range(1, 9),
    )


if __name__ == "__main__":
    main()
