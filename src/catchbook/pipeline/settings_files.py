"""Finding the settings files of stocks and studies, and the files that they extend."""

from pathlib import Path

from catchbook.errors import InputError, SettingError
from catchbook.results.names import folder_name
from catchbook.settings.yaml_file import YamlFile


def stock_files(folder: Path) -> dict[str, Path]:
    """The settings files in a folder, by the name of the folder that their results go in."""
    files: dict[str, Path] = {}
    for path in sorted(folder.glob("*")):
        if path.suffix.lower() not in (".yaml", ".yml"):
            continue
        name = folder_name(path.stem)
        for other_name, other in files.items():
            if other_name.casefold() == name.casefold():
                raise InputError(path, "", f"its results would share a folder with {other.name}")
        if not path.name.startswith("."):
            files[name] = path
    return files


def read_chain(path: Path) -> list[YamlFile]:
    """A settings file, then each file that it extends."""
    chain = [YamlFile.read(path)]
    while (parent := chain[-1].tree.get("extends")) is not None:
        siblings = stock_files(path.parent).values()
        matches = [sibling for sibling in siblings if str(parent) in (sibling.stem, sibling.name)]
        if not matches or matches[0] in [file.path for file in chain]:
            cause = f"{parent} should be another file in this folder, and not extend this one"
            raise chain[-1].locate(SettingError("extends", cause))
        chain.append(YamlFile.read(matches[0]))
    return chain
