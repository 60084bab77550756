"""The store of compiled code in the user's cache."""

import os
import subprocess
import sys

import pytest

COMPILE = "from catchbook.inference.compiler import jit; jit(lambda x: 2 * x + 1)(1.0)"


@pytest.mark.skipif(sys.platform != "linux", reason="moves the user's cache as Linux does")
def test_stray_files_do_not_switch_it_off(tmp_path):
    store = tmp_path / "catchbook/compiled"
    (store / "a folder-cache").mkdir(parents=True)
    (store / "cut-short-cache").write_bytes(b"half")
    (store / "notes.txt").write_text("mine")
    environment = {k: v for k, v in os.environ.items() if k != "JAX_COMPILATION_CACHE_DIR"}
    environment["XDG_CACHE_HOME"] = str(tmp_path)
    environment["JAX_PERSISTENT_CACHE_MIN_COMPILE_TIME_SECS"] = "0"  # to keep a program this small
    subprocess.run([sys.executable, "-c", COMPILE], env=environment, check=True)
    assert list(store.glob("jit_*-cache"))
    assert (store / "notes.txt").exists()
