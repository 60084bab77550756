"""Time a cold build, an idle run and small changes, in a scratch copy of the checkout.

python benchmarks/build.py [core] [default] [yellowfin] [hake-age] [pollock] [selectivity-study]
"""

import os
import platform
import re
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from catchbook.settings.stock import ANALYSES

ROOT = Path(__file__).resolve().parents[1]
PARTS = ("src", "workflow", "profiles", "envs", "config", "data", "reports/templates")
STOCKS = ("hake", "jack-mackerel")
TARGETS = ("yellowfin", "hake-age", "pollock", "selectivity-study")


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


def append(folder: Path, stock: str, settings: str) -> None:
    with (folder / "config" / "stocks" / f"{stock}.yaml").open("a", encoding="utf-8") as file:
        file.write(settings)


def core(folder: Path) -> None:
    for stock in STOCKS:
        append(folder, stock, "".join(f"{name}: false\n" for name in ANALYSES))
    print(
        f"Cold, with fits, peels and sensitivity only: {snakemake(folder, *STOCKS, 'all')[0]:.0f} s"
    )


def default(folder: Path) -> None:
    print(f"Cold, with every analysis: {snakemake(folder, *STOCKS, 'all')[0]:.0f} s")
    idle = statistics.median(snakemake(folder)[0] for _ in range(5))
    print(f"Nothing to do (median of 5): {idle:.1f} s")
    append(folder, "hake", "projections: {catches: [0.1, 0.2]}\n")
    seconds, output = snakemake(folder)
    rerun = re.findall(r"^localrule fit:|analysis=\w+", output, re.MULTILINE)
    print(f"Other catch options: {seconds:.0f} s; fits and analyses rerun: {rerun}")


def cold(target: str, folder: Path) -> None:
    print(f"Cold, {target}: {snakemake(folder, target)[0]:.0f} s")


def main() -> None:
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    builds = {"core": core, "default": default} | {name: partial(cold, name) for name in TARGETS}
    for name in sys.argv[1:] or builds:
        with tempfile.TemporaryDirectory() as scratch:
            builds[name](copy_checkout(Path(scratch)))
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    print(f"Largest process: {peak / (1e6 if sys.platform == 'darwin' else 1e3):.0f} MB")


if __name__ == "__main__":
    main()
