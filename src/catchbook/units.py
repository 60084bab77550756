"""Units of length, number and weight, with their sizes in cm, fish and kg."""

LENGTH = {"mm": 0.1, "cm": 1.0, "m": 100.0}
NUMBER = {"fish": 1.0, "thousands": 1e3, "millions": 1e6, "billions": 1e9}
WEIGHT = {"g": 1e-3, "kg": 1.0, "t": 1e3, "thousand t": 1e6, "million t": 1e9, "billion t": 1e12}
# Files may also be in these, which results never are.
_POUND = 0.45359237
FILE_LENGTH = LENGTH | {"in": 2.54}
FILE_WEIGHT = WEIGHT | {"lb": _POUND, "thousand lb": 1e3 * _POUND, "million lb": 1e6 * _POUND}


def biomass_unit(numbers: str, weight: str) -> str:
    """The unit of numbers × weight: thousands of fish of some kg each are tonnes."""
    size = round(NUMBER[numbers] * WEIGHT[weight], 6)
    return next(name for name, kg in WEIGHT.items() if kg == size)


def conversion(source: str, target: str) -> float:
    """The factor that takes a value from one unit to another of the same kind."""
    sizes = next(kind for kind in (FILE_LENGTH, NUMBER, FILE_WEIGHT) if source in kind)
    return sizes[source] / sizes[target]


def readable_unit(typical: float, unit: str) -> tuple[float, str]:
    """The factor and unit in which `typical` reads best: 3230020 thousands is 3.23 billion fish."""
    sizes = next((kind for kind in (NUMBER, WEIGHT) if unit in kind), None)
    if sizes is None or not typical > 0:
        return 1.0, unit
    fitting = [name for name, size in sizes.items() if typical * sizes[unit] >= size]
    best = fitting[-1] if fitting else next(iter(sizes))
    label = f"{best[:-1]} fish" if best in NUMBER and best != "fish" else best
    return conversion(unit, best), label
