"""Put every published file in data/raw, where the tests, which never download, can find it."""

import sys
from pathlib import Path

from catchbook.data.files.published import PREFIX, Library
from catchbook.errors import InputError
from catchbook.settings.project import read_project_settings

ROOT = Path(__file__).resolve().parents[1]

if __name__ == "__main__":
    library = Library(ROOT, tuple(read_project_settings(ROOT).mirrors))
    try:
        for key in library.manifest.tree:
            library.keep(library.source(PREFIX + key, ROOT))
    except InputError as error:
        sys.exit(f"Error: {error}")
    print(f"All {len(library.manifest.tree)} published files are in data/raw.")
