"""Finding the classes that a package's modules declare, so that adding a module is all it takes. Plain Python."""

from importlib import import_module
from pkgutil import iter_modules
from typing import Any


def declared_in(package: str, base: type) -> dict[str, Any]:
    """By the name of each module, the subclass of `base` that it defines."""
    modules = {
        each.name: import_module(f"{package}.{each.name}") for each in iter_modules(import_module(package).__path__)
    }
    return {
        name: value
        for name, module in modules.items()
        for value in vars(module).values()
        if isinstance(value, type)
        and issubclass(value, base)
        and value is not base
        and value.__module__ == module.__name__
    }
