"""A small SIMULATED Stock Synthesis folder, whose parts a test can replace."""

FEMALE = [0.2, 20, 70, 0.25, 0.1, 0.08, 1e-5, 3, 45, -0.3, 1, 0]
MALE = [0.25, 0, 60, 0.3, 0, 0, 1e-5, 3]
SHARES = "1 3 4 2 0 0 2 4 3 1 0 0"

DATA = """\
2001 2006 1 12 2 1 2 20 {areas} 3
1 -1 1 1 0 {name}
1 -1 1 2 0 sport
3 1 1 1 0 survey
{equilibrium}
2001 1 1 100 0.01
2002 1 1 200 0.01
2002 2 1 50 0.01
2004 1 1 300 0.01
2005 1 1 300 0.01
2006 1 1 400 0.01
2003 1 2 7 0.01
-9999 0 0 0 0
1 1 0 0
2 1 0 0
3 0 0 0
2002 7 3 900 0.2
-2003 7 3 5 0.2
2004 7 -3 5 0.2
2005 7 3 700 0.3
-9999 1 1 1 1
1 # discards, as a share
1 2 -1
2002 7 1 0.2 0.1
2005 7 1 0.5 0.1
-9999 0 0 0 0
0
1
1
-1 0.001 0 0 0 0 1
-1 0.001 0 0 0 0 1
-1 0.001 0 0 0 0 1
6
20 30 40 50 60 70
2002 7 1 3 2 40 {shares}
2004 7 1 0 2 30 {shares}
2005 7 1 2 2 10 {shares}
2005 7 1 0 1 25 5 5 0 0 0 0 0 0 0 0 0 0
2006 7 -1 3 2 99 {shares}
2005 7 3 3 0 20 {shares}
-9999 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0
0 0 0 0 0 0 0
999
"""
CONTROL = """\
0 1 1
4 1 1 0
1 1 1 0
{movement}
1 1 2003 2004
1 1 1 1 1 1
{mortality}
{growth} 1 999 -999 0
0 0 1 1 1 0 {offsets}
{biology}
{short}
0 0 0 0 0 0 0 0 0 0
3
0
0
{recruitment}
3 1 0 0 0 0
-9999 0 0 0 0 0
24 1 0 0
0 0 0 0
24 0 0 0
0 0 0 0
0 0 0 0
0 0 0 0
{lambdas}
-9999 1 1 1 1
999
"""


def lines(values, blocks=0):
    return "\n".join(
        f"0 9 {value} 0 0 0 1 0 0 0 0 0 {blocks * (n == 0)} 2" for n, value in enumerate(values)
    )


def synthesis(folder, female=FEMALE, male=MALE, blocks=0, **parts):
    parts = {
        "areas": 1,
        "name": "trawl",
        "equilibrium": "",
        "shares": SHARES,
        "movement": "",
        "mortality": 0,
        "growth": 1,
        "offsets": 1,
        "biology": lines([*female, *male, 1, 0.5], blocks),
        "short": "0 9 0.4 0 0 0 1" * blocks,
        "recruitment": lines([9, 0.8, 0.6, 0, 0]),
        "lambdas": "",
    } | parts
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "starter.ss").write_text("# SIMULATED\ndata.ss\ncontrol.ss\n0\n3.30\n")
    (folder / "data.ss").write_text(DATA.format(**parts), encoding="utf-8")
    (folder / "control.ss").write_text(CONTROL.format(**parts))
    return folder
