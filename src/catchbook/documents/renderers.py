"""Which program renders the documents."""

import shutil
import subprocess
from functools import cache
from importlib.metadata import version

from catchbook.errors import InputError


@cache
def choose_renderer(setting: str) -> dict[str, str]:
    """The renderer's `name`, and a `description` with its version."""
    quarto = shutil.which("quarto") if setting != "pandoc" else None
    if quarto:
        reply = subprocess.run([quarto, "--version"], capture_output=True, text=True, check=False)
        if reply.returncode == 0:
            return {"name": "quarto", "description": f"Quarto {reply.stdout.strip()}"}
    if setting == "quarto":
        cause = "no working Quarto is on the PATH; install it, or set this to `auto` or `pandoc`"
        raise InputError("config/config.yaml", "setting renderer", cause)
    packages = f"pypandoc-binary {version('pypandoc-binary')}, typst {version('typst')}"
    return {"name": "pandoc", "description": f"pandoc and typst ({packages})"}
