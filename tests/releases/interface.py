"""What programs rely on besides the API: addresses, commands, settings, metrics and the public Python names."""

import inspect
import re
from argparse import SUPPRESS, ArgumentParser
from contextlib import suppress
from pkgutil import resolve_name
from unittest import mock

from django.apps import apps
from django.core.management import get_commands, load_command_class
from django.urls import Resolver404, resolve

from adjustments import calculate_command
from operations.services.metrics import Desk
from tests.processes import ROOT
from tests.routes import routes


def describe():
    return {
        "routes": {route.address: route.name for route in routes() if not route.name.endswith("None")},
        "commands": {name: _arguments(parser) for name, parser in _parsers()},
        "settings": _found_in("config/settings/*.py", r'"(EXDATE_\w+|DATABASE_URL|REDIS_URL)"'),
        "metrics": metrics(),
        "python": {name: _shape(resolve_name(name)) for name in public_names()},
    }


def metrics():
    """As a scrape gives them, each with its labels."""
    return {
        family.name: sorted({label for each in family.samples for label in each.labels}) for family in Desk().collect()
    }


def public_names():
    """The manual's table is the list, so the two cannot differ."""
    section = (ROOT / "docs/compatibility.md").read_text().partition("## Python")[2]
    rows = re.findall(r"^\| ([^|]+) \|", section, re.MULTILINE)
    return [name for row in rows for name in re.findall(r"`([\w.]+)", row)]


def breaks(old, new):
    found = [
        f"{address} no longer leads to {name}" for address, name in old["routes"].items() if _view(address) != name
    ]
    for part in ("commands", "settings", "metrics", "python"):
        found += [f"{name} is gone" for name in old[part] if name not in new[part]]
    for name, labels in old["metrics"].items():
        if new["metrics"].get(name, labels) != labels:
            found.append(f"{name} no longer has the labels {', '.join(labels)}")
    for part in ("commands", "python"):
        for name in sorted(old[part].keys() & new[part].keys()):
            found += [f"{name}: {fault}" for fault in _calls_that_fail(old[part][name], new[part][name])]
    return found


def _view(address):
    with suppress(Resolver404):
        return resolve(address).view_name


def _calls_that_fail(was, now):
    if now["positional"][: len(was["positional"])] != was["positional"]:
        yield f"it no longer takes {', '.join(was['positional'])} in that order"
    yield from (f"{name} is gone" for name in was["named"] if name not in now["named"])
    yield from (f"{name} is now required" for name in now["required"] if name not in was["required"])


def _parsers():
    ours = {app.name for app in apps.get_app_configs() if app.path == str(ROOT / app.name)}
    for name, app in sorted(get_commands().items()):
        if app in ours:
            load_command_class(app, name).add_arguments(parser := ArgumentParser())
            yield name, parser
    with mock.patch.object(ArgumentParser, "parse_args", autospec=True, side_effect=SystemExit) as parse:
        with suppress(SystemExit):
            calculate_command.run([])
        yield "calculate", parse.call_args.args[0]


def _arguments(parser):
    def names(action):
        flags = action.option_strings
        return [*flags, *(f"{flags[0]} {choice}" for choice in action.choices or [])] if flags else []

    return {
        "positional": [action.dest for action in parser._actions if not action.option_strings],
        "named": [name for action in parser._actions if action.help != SUPPRESS for name in names(action)],
        "required": [action.dest for action in parser._actions if action.required],
    }


def _shape(thing):
    is_called = inspect.isfunction(thing) or inspect.isclass(thing)
    parameters = inspect.signature(thing).parameters.values() if is_called else []
    return {
        "positional": [each.name for each in parameters if each.kind <= each.POSITIONAL_OR_KEYWORD],
        "named": [each.name for each in parameters if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)],
        "required": [each.name for each in parameters if each.default is each.empty and "*" not in str(each)],
    }


def _found_in(files, pattern):
    return sorted({name for path in ROOT.glob(files) for name in re.findall(pattern, path.read_text())})
