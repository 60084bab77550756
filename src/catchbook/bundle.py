"""Where the workflow, templates and manifest lie: inside the wheel, or in a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
BUNDLE = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parents[1]


def own_or_bundled(project: Path, relative: str) -> Path:
    """The project's own copy of a file if it has one, and otherwise Catchbook's."""
    own = project / relative
    return own if own.exists() else BUNDLE / relative


def template_folders(project: Path) -> list[Path]:
    """A project's own templates come first, so that it can replace any single one."""
    return [project / "reports" / "templates", BUNDLE / "reports" / "templates"]


def template_files(project: Path) -> dict[str, Path]:
    """The file that each template name resolves to."""
    return {
        path.relative_to(folder).as_posix(): path
        for folder in reversed(template_folders(project))
        for path in sorted(folder.rglob("*"))
        if path.is_file() and not path.name.startswith(".")
    }
