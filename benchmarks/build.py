"""Time builds of this checkout, and of another commit beside it, each with every cache empty.

python benchmarks/build.py [--against COMMIT] [NAME ...]

A name is one of `BUILDS`, or any Snakemake target.
"""

import argparse
import math
import os
import platform
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from catchbook.results.storage import file_checksum

ROOT = Path(__file__).resolve().parents[1]
PARTS = ("src", "workflow", "profiles", "envs", "config", "data", "reports/templates")
FIELD = ROOT.parent / "shared/data/field"


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_bytes: int
    """Of all processes together."""
    lines: int
    """Those printed."""

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.peak_bytes / 1e9:.1f} GB, {self.lines} lines"

    def then(self, other: "Cost") -> "Cost":
        peak = max(self.peak_bytes, other.peak_bytes)
        return Cost(self.seconds + other.seconds, peak, self.lines + other.lines)


Timings = Iterator[tuple[str, Cost]]


@dataclass(frozen=True)
class Copy:
    """A scratch copy of the checkout, or of a commit."""

    folder: Path

    @classmethod
    def of(cls, commit: str | None, folder: Path) -> "Copy":
        if commit:
            archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
            subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
        else:
            for part in PARTS:
                shutil.copytree(ROOT / part, folder / part, ignore=lambda *_: ["__pycache__"])
            for name in ("Snakefile", "pyproject.toml"):
                shutil.copy(ROOT / name, folder)
        return cls(folder)

    @property
    def log(self) -> Path:
        """What the last run printed."""
        return self.folder / "output.txt"

    def run(self, *arguments: str, kill_after: float = math.inf) -> Cost:
        mirrors = [str(ROOT.parent / "shared" / "data"), os.environ.get("CATCHBOOK_MIRROR", "")]
        unset = ("JAX_COMPILATION_CACHE_DIR", "PYTHONDONTWRITEBYTECODE")
        environment = {name: value for name, value in os.environ.items() if name not in unset} | {
            "CATCHBOOK_MIRROR": os.pathsep.join(mirrors),
            "PYTHONPATH": str(self.folder / "src"),
            "XDG_CACHE_HOME": str(self.folder / "cache"),
        }
        began = time.perf_counter()
        peak = 0
        with self.log.open("w") as output:
            command = [sys.executable, "-m", *arguments]
            process = psutil.Popen(
                command, cwd=self.folder, env=environment, stdout=output, stderr=output
            )
            while process.poll() is None:
                with suppress(psutil.Error):
                    family = (process, *process.children(recursive=True))
                    peak = max(peak, sum(each.memory_info().rss for each in family))
                if time.perf_counter() - began > kill_after:
                    process.kill()
                with suppress(psutil.TimeoutExpired):
                    process.wait(0.2)
        if process.returncode != (0 if math.isinf(kill_after) else -signal.SIGKILL):
            sys.exit(self.log.read_text())
        seconds = time.perf_counter() - began
        return Cost(seconds, peak, len(self.log.read_text().splitlines()))

    def build(self, *targets: str) -> Cost:
        return self.run("snakemake", *targets, "--cores", "2")

    def checksums(self) -> dict[str, str]:
        """Of every result and document."""
        paths = (path for top in ("results", "reports") for path in (self.folder / top).rglob("*"))
        files = {path.relative_to(self.folder).as_posix(): path for path in paths if path.is_file()}
        return {
            name: file_checksum(path)
            for name, path in files.items()
            if "/logs/" not in name and "/." not in name
        }


def default(copy: Copy) -> Timings:
    yield "Hake and jack mackerel, cold", copy.build("hake", "jack-mackerel", "all")
    yield "Nothing to do", copy.build()
    path = copy.folder / "config/stocks/hake.yaml"
    before, found, after = path.read_text(encoding="utf-8").partition("\nsensitivity: {}")
    assert found
    run = "\nsensitivity: {more: {natural_mortality: {times: 1.1}}}"
    path.write_text(before + run + after, encoding="utf-8")
    yield "One more sensitivity run", copy.build()


def snakemake_alone(copy: Copy) -> Timings:
    (copy.folder / "Snakefile").write_text("rule all:\n    input: 'Snakefile'\n")
    copy.build()
    yield "Snakemake alone, with one rule and nothing to do", copy.build()


def without_extras(copy: Copy) -> Timings:
    for stock in ("hake", "jack-mackerel"):
        path = copy.folder / f"config/stocks/{stock}.yaml"
        settings = path.read_text(encoding="utf-8")
        lean = settings.replace("second_opinion: catch-at-length", "posterior: false")
        assert lean != settings
        path.write_text(lean, encoding="utf-8")
    cost = copy.build("hake", "jack-mackerel", "all")
    yield "Hake and jack mackerel without posteriors and second opinions, cold", cost


def resumed(copy: Copy) -> Timings:
    """It fails unless every file is the same."""
    copy.run("catchbook", "import", str(FIELD / "lowestoft/north-sea-cod-2015"), ".")
    stocks = ("hake", "jack-mackerel", "yellowfin", "north-sea-cod-2015")
    whole = copy.build(*stocks)
    yield "Hake, jack mackerel, yellowfin and cod, on two cores", whole
    expected = copy.checksums()
    for folder in ("results", ".snakemake", *(f"reports/{stock}" for stock in stocks)):
        shutil.rmtree(copy.folder / folder)
    on_one_core = ("snakemake", *stocks, "--cores", "1")
    killed = copy.run(*on_one_core, kill_after=whole.seconds / 2)
    finished = killed.then(copy.run(*on_one_core))
    if differing := sorted({name for name, _ in expected.items() ^ copy.checksums().items()}):
        sys.exit("\n".join(["These files differ:", *differing]))
    yield f"The same {len(expected)} files on one core, killed and resumed", finished


def example(copy: Copy) -> Timings:
    copy.run("catchbook", "init", "example")
    yield "The `init` example, cold", copy.run("catchbook", "run", "-d", "example", "-c2")


def north_sea_cod(copy: Copy) -> Timings:
    files = FIELD / "lowestoft/north-sea-cod-2015"
    yield "North Sea cod 2015, its import", copy.run("catchbook", "import", str(files), "cod")
    yield "Its documents, cold", copy.run("catchbook", "run", "-d", "cod", "-c2")


def petrale_lengths(copy: Copy) -> Timings:
    files = FIELD / "ss3/petrale-sole-2023"
    # A commit without the flag imports nothing but the lengths.
    copy.run("catchbook", "import", "--help")
    flags = ["--lengths-only"] if "lengths-only" in copy.log.read_text() else []
    imported = copy.run("catchbook", "import", str(files), "sole", *flags)
    built = copy.run("catchbook", "run", "-d", "sole", "-c2")
    yield "Petrale sole from its lengths, import to documents", imported.then(built)


def petrale(copy: Copy) -> Timings:
    imported = copy.run("catchbook", "import", str(FIELD / "ss3/petrale-sole-2023"), "sole")
    drafted = imported.then(copy.run("catchbook", "run", "-d", "sole", "-c2", "draft"))
    yield "Petrale sole with all its data, import to draft", drafted
    yield "On to its documents", drafted.then(copy.run("catchbook", "run", "-d", "sole", "-c2"))


def base_fits(copy: Copy) -> Timings:
    for stock in ("hake-age", "pollock"):
        yield f"`{stock}` base fit, cold", copy.build(f"results/{stock}/runs/base/summary.json")


def closed_loop(copy: Copy) -> Timings:
    for stock in ("hake", "jack-mackerel"):
        only = ("--config", f"stocks=[{stock}]")
        copy.build(stock)
        yield f"Closed loop of `{stock}`, after its documents", copy.build("closed_loop", *only)
    shutil.rmtree(copy.folder / f"results/{stock}/closed_loop")
    with (copy.folder / f"config/stocks/{stock}.yaml").open("a", encoding="utf-8") as file:
        file.write("\nclosed_loop: {replicates: 400}\n")
    yield "The same with 400 replicates", copy.build("closed_loop", *only)


def measure(name: str, commit: str | None) -> Timings:
    with tempfile.TemporaryDirectory() as scratch:
        copy = Copy.of(commit, Path(scratch))
        if name in BUILDS:
            yield from BUILDS[name](copy)
        else:
            yield f"`{name}`, cold", copy.build(name)


BUILDS = {
    "default": default,
    "snakemake-alone": snakemake_alone,
    "without-extras": without_extras,
    "resumed": resumed,
    "example": example,
    "base-fits": base_fits,
    "cod": north_sea_cod,
    "petrale-lengths": petrale_lengths,
    "petrale": petrale,
    "loop": closed_loop,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against")
    parser.add_argument("builds", nargs="*", default=["default", "example", "base-fits"])
    options = parser.parse_args()
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name in options.builds:
        own = {}
        for label, cost in measure(name, None):
            own[label] = cost
            print(f"{label}; this checkout: {cost}", flush=True)
        for label, cost in measure(name, options.against) if options.against else ():
            ratio = cost.seconds / own[label].seconds
            print(f"{label}; {options.against}: {cost}; {ratio:.2f} times as long", flush=True)


if __name__ == "__main__":
    main()
