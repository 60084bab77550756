"""Time a cold build, an idle run and small changes, in a scratch copy of the checkout.

python benchmarks/build.py
"""

import os
import platform
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PARTS = ("src", "workflow", "profiles", "envs", "config", "data", "reports/templates")
STOCKS = ("hake", "jack-mackerel")


def copy_checkout(folder: Path) -> Path:
    for part in PARTS:
        shutil.copytree(ROOT / part, folder / part)
    shutil.copy(ROOT / "Snakefile", folder)
    return folder


def snakemake(folder: Path, *targets: str) -> tuple[float, str]:
    """Wall seconds on two cores, and the output."""
    mirrors = [str(ROOT.parent / "shared" / "data"), os.environ.get("CATCHBOOK_MIRROR", "")]
    began = time.perf_counter()
    finished = subprocess.run(
        [sys.executable, "-m", "snakemake", "--cores", "2", *targets],
        cwd=folder,
        env={**os.environ, "CATCHBOOK_MIRROR": os.pathsep.join(mirrors)},
        capture_output=True,
        text=True,
        check=False,
    )
    if finished.returncode:
        sys.exit(finished.stdout + finished.stderr)
    return time.perf_counter() - began, finished.stdout + finished.stderr


def main() -> None:
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as scratch:
        folder = copy_checkout(Path(scratch))
        print(f"Cold build: {snakemake(folder, *STOCKS, 'all')[0]:.0f} s")
        idle = statistics.median(snakemake(folder)[0] for _ in range(5))
        print(f"Nothing to do (median of 5): {idle:.1f} s")
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    print(f"Largest process: {peak / (1e6 if sys.platform == 'darwin' else 1e3):.0f} MB")


if __name__ == "__main__":
    main()
