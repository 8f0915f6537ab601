"""Reading the environment. A value that cannot be meant stops the program with the variable's name."""

import os
import sys
from typing import Any

import environ

_YES_OR_NO = ("true", "false", "yes", "no", "on", "off", "1", "0")


class Environment(environ.Env):
    def get_value(self, var: str, cast: Any = None, default: Any = environ.Env.NOTSET, *args: Any, **more: Any) -> Any:
        text = os.environ.get(var, "")
        if not text and default is not self.NOTSET:
            return default
        if cast is bool:
            self.choice(var, _YES_OR_NO, "false")
        if cast is str:  # As it stands: django-environ takes a password that begins with $ for another variable's name.
            return text
        try:
            return cast(text) if cast in (int, float) else super().get_value(var, cast, default, *args, **more)
        except ValueError:
            sys.exit(f"{var} is {text!r}. It must be a {'whole ' if cast is int else ''}number.")

    def choice(self, var: str, choices: tuple[str, ...], default: str) -> str:
        text = os.environ.get(var) or default
        if text.lower() not in choices:
            sys.exit(f"{var} is {text!r}. It must be one of: {', '.join(choices)}.")
        return text.lower()


env = Environment()
