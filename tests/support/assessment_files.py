"""The aged test stock, as other programs' files."""

import numpy as np

from support.aged_stocks import AGES, MATURITY, SURVEYED, WEIGHT, YEARS, true_history

HISTORY = true_history()
CAUGHT = HISTORY.present(None) * HISTORY.f[:, None] * HISTORY.selectivity
SEEN = HISTORY.present(0.5) * SURVEYED
LANDED_SHARE = np.array([0.2, 0.7, 1, 1, 1, 1])


def rows(values):
    return "\n".join(" ".join(f"{v:.10g}" for v in row) for row in np.atleast_2d(values)) + "\n"


def yearly(row):
    return rows(np.tile(row, (YEARS.size, 1)))


def lowestoft_table(values, shape=1, code=2):
    return f"A title\n1 {code}\n2001 2020\n1 6\n{shape}\n{rows(values)}"


def survey(name, values, ages="1 6", effort=2):
    table = rows(np.column_stack([np.full(len(values), effort), effort * values]))
    return f"{name}\n2001 {2000 + len(values)}\n1 1 0.4 0.6\n{ages}\n{table}"


def lowestoft(folder, **changes):
    files = {
        "cn": lowestoft_table(CAUGHT),
        **dict.fromkeys(("cw", "lw", "sw"), lowestoft_table(WEIGHT, 2)),
        "lf": lowestoft_table(LANDED_SHARE, 2),
        "mo": lowestoft_table(MATURITY, 2),
        "nm": lowestoft_table(0.3, 3),
        **dict.fromkeys(("pf", "pm"), lowestoft_table(0.25, 3)),
        "survey": "Surveys\n101\n" + survey("Autumn", SEEN),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in (files | changes).items():
        if text is not None:
            (folder / f"{name}.dat").write_text(text, encoding="utf-8")
    return folder


def asap(folder):
    """Two fleets take three quarters and a quarter of the catch. The second discards."""
    count, by_age = YEARS.size, [[0.5, 1, 0, 1]] * 5 + [[1, -1, 0, 1]]
    curves = rows(by_age + [[2, 1, 0, 1], [1, 1, 0, 1]] * 3)

    def catch(fish):
        return rows(np.column_stack([fish, fish @ WEIGHT]))

    def index(scale):
        ends = np.full((count, 1), 0.1), SEEN, np.full((count, 1), 500)
        return rows(np.column_stack([YEARS, scale * SEEN.sum(axis=1), *ends]))

    parts = [
        f"# ASAP VERSION 3.0\n{count}\n2001\n{AGES.size}\n2\n3\n2\n",
        yearly([0.3] * 6) + "0\n0.25\n" + yearly(MATURITY),
        "1\n" + yearly(WEIGHT) + "1\n" * 8,
        rows(np.c_[1 + (YEARS > 2010)]) + yearly([3]) + "2 2 1\n" + curves * 3,
        "1 1\n6 6\n3 5\n1\n0\n1 1\n",
        catch(0.75 * CAUGHT) + catch(0.25 * CAUGHT * LANDED_SHARE),
        catch(0 * CAUGHT) + catch(0.25 * CAUGHT * (1 - LANDED_SHARE)) + yearly([0] * 6) * 2,
        "2 2\n2 2\n1 1\n7 7\n-1 -1\n2 2\n1 1\n6 6\n1 1\n1 0\n" + curves * 2,
        index(1) + index(5) + "1\n" * 5 + "-1\n1\n-1\n" + yearly([0.8]),
        "1 1\n1 1\n0 0\n" + yearly([0.02, 0.02]) * 2 + yearly([500, 500]) * 2,
        "0 0\n1 1\n" * 2 + "0\n1\n1\n" + "0 0\n1 1\n" * 2 + "0\n1\n" * 2,
        "1\n" + rows([100] * 6) + "0.1 0.1\n1 1\n0\n1000\n0.75\n5\n0\n",
        "0\n1 1\n2021\n2021 -1 3 -99 1\n" + "0\n" * 9 + "-23456\n",
        "#$trawl\n#$sport\n#$autumn\n#$unused\n",
    ]
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "stock.dat").write_text("".join(parts), encoding="utf-8")
    return folder
