"""Stop before installing, with the reason, where the pinned packages have no wheels."""

import platform
import sys


def obstacle(version: "tuple[int, ...]", system: str, machine: str) -> "str | None":
    if system == "Darwin" and machine == "x86_64":
        return (
            "JAX has no wheels for Intel Macs. Use a Linux machine or container; or, on Apple "
            "silicon, a Python built for arm64."
        )
    if not (3, 11) <= version < (3, 14):
        return (
            f"The pinned packages have wheels for Python 3.11 to 3.13, and this is {version[0]}."
            f"{version[1]}. Name another, as in: make PYTHON=python3.13"
        )
    return None


if __name__ == "__main__":
    sys.exit(obstacle(sys.version_info[:2], platform.system(), platform.machine()))
