"""Imports of damaged copies of an assessment's folder, under caps on memory and time.

python damage.py FOLDER SEED COUNT [MODEL] prints a line of JSON for each copy.
"""

import json
import random
import re
import resource
import shutil
import signal
import sys
import tempfile
import traceback
from pathlib import Path

MOST_BYTES = 4_000_000_000
MOST_SECONDS = 60
ABSURD = ("0", "-1", "99999999", "1e9", "-9999", "2.5", "1e308", "nan")
NOT_READ = ("reference", "SOURCES")


def cut_short(lines, at, chance):
    return [*lines[:at], lines[at][: chance.randrange(len(lines[at]))]]


def lost(lines, at, chance):
    return lines[:at] + lines[at + chance.choice([1, 1, 3, 20]) :]


def doubled(lines, at, chance):
    return lines[: at + 1] + lines[at:]


def absurd_number(lines, at, chance):
    words = list(re.finditer(r"\S+", lines[at].partition("#")[0]))
    word = chance.choice(words[:6])
    changed = lines[at][: word.start()] + chance.choice(ABSURD) + lines[at][word.end() :]
    return [*lines[:at], changed, *lines[at + 1 :]]


def damage(folder, chance):
    """Counts and options stand on short lines, so those are hit most."""
    path = chance.choice([p for p in sorted(folder.iterdir()) if not p.name.startswith(NOT_READ)])
    lines = path.read_text(encoding="latin-1").splitlines()
    filled = {at: len(line.partition("#")[0].split()) for at, line in enumerate(lines)}
    filled = {at: 1 / words**2 for at, words in filled.items() if words} or {0: 1}
    (at,) = chance.choices(list(filled), list(filled.values()))
    kind = chance.choice([cut_short, lost, doubled, absurd_number, absurd_number])
    path.write_text("\n".join(kind(lines, at, chance)) + "\n", encoding="latin-1")
    return f"{path.name}, line {at + 1}: {kind.__name__}"


def outcome(source, project, model):
    import catchbook

    signal.alarm(MOST_SECONDS)
    try:
        stock = catchbook.import_stock(source, project, model)
    except catchbook.InputError as error:
        return ("left files" if project.exists() else "refused"), str(error)
    except BaseException:
        return "crashed", traceback.format_exc(limit=-3)
    try:
        catchbook.check(stock.path)
    except BaseException:
        return "invalid", traceback.format_exc(limit=-1)
    return "imported", ""


def too_slow(*_):
    raise TimeoutError


if __name__ == "__main__":
    folder, seed, count, *model = sys.argv[1:]
    resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES))
    signal.signal(signal.SIGALRM, too_slow)
    for number in range(int(count)):
        with tempfile.TemporaryDirectory() as scratch:
            copy = shutil.copytree(folder, Path(scratch, "stock"), copy_function=shutil.copyfile)
            copy.chmod(0o755)
            what = damage(copy, random.Random(f"{seed} {number}"))
            result, message = outcome(copy, Path(scratch, "project"), model[0] if model else None)
            print(json.dumps({"damage": what, "result": result, "message": message}), flush=True)
