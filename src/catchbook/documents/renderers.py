"""Which program renders the documents."""

import re
import shutil
import subprocess
from functools import cache
from importlib.metadata import version

from catchbook.errors import InputError

_FIRST_WITH_TYPST = (1, 4)


@cache
def choose_renderer(setting: str) -> dict[str, str]:
    """The renderer's `name`, and a `description` with its version."""
    quarto = shutil.which("quarto") if setting != "pandoc" else None
    if quarto:
        reply = subprocess.run([quarto, "--version"], capture_output=True, text=True, check=False)
        release = tuple(map(int, re.findall(r"\d+", reply.stdout)[:2]))
        if reply.returncode == 0 and release >= _FIRST_WITH_TYPST:
            return {"name": "quarto", "description": f"Quarto {reply.stdout.strip()}"}
    if setting == "quarto":
        cause = "no working Quarto of version 1.4 or later is on the PATH; install it, or set "
        cause += "this to `auto` or `pandoc`"
        raise InputError("config/config.yaml", "setting renderer", cause)
    packages = ", ".join(f"{name} {version(name)}" for name in ("pypandoc-binary", "typst"))
    return {"name": "pandoc", "description": f"pandoc and typst ({packages})"}
