"""Build the hydrodynamic tables: `make wave-tables`. Each case is kept as it is solved, so a run can be resumed."""

import argparse
import time
from pathlib import Path

import numpy as np

from service.allowances.motion.tables import FILE
from tests.calibration.wave_tables.grid import CASES, solved
from tests.calibration.wave_tables.pack import write_tables


def file_of(folder, case):
    return folder / ("_".join(f"{figure:g}" for figure in case) + ".npz")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=Path, default=Path("build/wave-tables"), help="where solved cases are kept")
    folder = parser.parse_args().cases
    folder.mkdir(parents=True, exist_ok=True)
    for count, case in enumerate(CASES, 1):
        if not (kept := file_of(folder, case)).exists():
            np.savez(unfinished := folder / "unfinished.npz", **solved(*case))
            unfinished.replace(kept)
            print(f"{count} of {len(CASES)}, after {time.process_time():.0f} s", flush=True)
    write_tables(lambda case: dict(np.load(file_of(folder, case))), FILE)


if __name__ == "__main__":
    main()
