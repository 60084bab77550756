"""Where the workflow, templates and manifest lie: inside the wheel, or in a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
BUNDLE = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parents[1]


def own_or_bundled(project: Path, relative: str) -> Path:
    """The project's own copy of a file if it has one, and otherwise Catchbook's."""
    own = project / relative
    return own if own.exists() else BUNDLE / relative
