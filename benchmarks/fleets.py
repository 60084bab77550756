"""How the time to compile a whole fit grows with the fleets, in each integrated model.

python benchmarks/fleets.py

Each model's example has its fleet copied. Compiling is the first fit's time less the second's.
"""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

os.environ |= {"OPENBLAS_NUM_THREADS": "1", "PJRT_NPROC": "1"}
os.environ["JAX_ENABLE_COMPILATION_CACHE"] = "false"


import catchbook
from catchbook.settings.yaml_file import YamlFile

FLEETS = {"catch-at-length": ("catch", "fishery"), "ss3": ("fleets", "trawl")}


def with_fleets(model: str, count: int, folder: Path) -> Path:
    path = catchbook.init(folder, model)
    settings = YamlFile.read(path).tree | {"sensitivity": {}}
    group, name = FLEETS[model]
    for copy in range(1, count):
        shutil.copytree(folder / "data", folder / f"data{copy}")
        fleet = json.dumps(settings[group][name]).replace("/data/", f"/data{copy}/")
        settings[group][f"{name} {copy}"] = json.loads(fleet)
    path.write_text(json.dumps(settings), encoding="utf-8")
    return path


def seconds_to_compile(path: Path) -> float:
    import jax  # noqa: F401 (loading it is no part of compiling)

    times = []
    for _ in range(2):
        began = time.process_time()
        catchbook.fit(path)
        times.append(time.process_time() - began)
    return times[0] - times[1]


if len(sys.argv) == 3:
    with TemporaryDirectory() as scratch:
        print(seconds_to_compile(with_fleets(sys.argv[1], int(sys.argv[2]), Path(scratch))))
else:
    for each in FLEETS:
        two, ten = (
            float(subprocess.check_output([sys.executable, __file__, each, count]))
            for count in ("2", "10")
        )
        print(f"{each}: {two:.1f} s for two fleets, {ten:.1f} s for ten: {ten / two:.2f} times")
