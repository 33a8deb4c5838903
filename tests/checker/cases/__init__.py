"""Honest certificates and forgeries, by the part of the checker whose obligations they try."""

from importlib import import_module
from pkgutil import iter_modules

_TABLES = {module.name: import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__)}

HONEST = {f"{subject}: {name}": c for subject, table in _TABLES.items() for name, c in table.HONEST.items()}
FORGED = {
    f"{subject} {number}: {forgery.reason}": forgery
    for subject, table in _TABLES.items()
    for number, forgery in enumerate(table.FORGED, 1)
}
