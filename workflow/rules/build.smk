import atexit
import gc
import sys
from pathlib import Path

# Planning makes many objects and frees few, so frequent collection only slows it.
gc.set_threshold(200_000)
atexit.register(gc.freeze)  # and a last one at exit frees nothing of use

# A checkout runs its own library, whatever else is installed.
if (Path(workflow.basedir) / "src" / "catchbook").is_dir():
    sys.path.insert(0, str(Path(workflow.basedir) / "src"))

from catchbook.pipeline.build import start_build

build = start_build(workflow)
