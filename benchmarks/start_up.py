"""Wall time of the README's command, report included: first with an empty cache, then warm.

python benchmarks/start_up.py
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SCENARIO = Path(__file__).parents[1] / "scenarios" / "demonstration-building.toml"


def seconds(arguments: list[str], folder: str) -> float:
    caches = {"ISOSIM_CACHE": f"{folder}/kernels", "MPLCONFIGDIR": f"{folder}/fonts"}
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, *arguments], cwd=folder, env=os.environ | caches, check=True, capture_output=True
    )
    return time.perf_counter() - start


def main() -> None:
    command = ["-m", "isosim", "run", str(SCENARIO)]
    libraries = ["-c", "import numba, scipy.optimize, matplotlib.figure, pint, pydantic, typer"]
    with tempfile.TemporaryDirectory() as folder:
        first = seconds(command, folder)
        warm, imports = (
            statistics.median(seconds(each, folder) for _ in range(5)) for each in (command, libraries)
        )
    print(
        f"First run: {first:.1f} s. Warm: {warm:.1f} s, {warm / imports:.1f} times importing its libraries."
    )


if __name__ == "__main__":
    main()
