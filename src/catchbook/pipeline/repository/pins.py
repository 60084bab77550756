"""The exact version of everything that some packages need, as it is installed here."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from importlib.metadata import PackageNotFoundError, distribution

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from catchbook.pipeline.repository.wheels import Package

_EVERYWHERE = ""


def pinned_requirements(packages: Sequence[Package]) -> list[str]:
    """Lines for pip. What only this system needs stays conditional, since CI may be another."""
    packed = {canonicalize_name(package.name) for package in packages}
    versions: dict[str, str] = {}
    conditions: dict[str, set[str]] = defaultdict(set)
    followed = set()

    def follow(requirements: Sequence[str], extras: Collection[str], inherited: str) -> None:
        for requirement in map(Requirement, requirements):
            name = canonicalize_name(requirement.name)
            if name in packed or not _applies(requirement, extras):
                continue
            try:
                installed = distribution(name)
            except PackageNotFoundError:
                continue  # unused here, so it can have had no part in any result
            condition = _condition(requirement) or inherited
            versions[name] = installed.version
            conditions[name].add(condition)
            if (visit := (name, frozenset(requirement.extras), condition)) not in followed:
                followed.add(visit)
                follow(installed.requires or [], requirement.extras, condition)

    for package in packages:
        follow(package.requirements, (), _EVERYWHERE)
    return [_line(name, versions[name], conditions[name]) for name in sorted(versions)]


def _applies(requirement: Requirement, extras: Collection[str]) -> bool:
    marker = requirement.marker
    return marker is None or any(marker.evaluate({"extra": extra}) for extra in ("", *extras))


def _condition(requirement: Requirement) -> str:
    marker = str(requirement.marker or _EVERYWHERE)
    return _EVERYWHERE if "extra" in marker else marker


def _line(name: str, version: str, conditions: set[str]) -> str:
    if _EVERYWHERE in conditions:
        return f"{name}=={version}"
    return f"{name}=={version}; {' or '.join(sorted(conditions))}"
