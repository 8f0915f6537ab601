"""Stopping a real process at a chosen step, so that a kill lands in the middle of the work and not by luck.

A test arms a trap by writing a file. Each process wraps the steps below as it starts, and looks for those files.
"""

import os
import time
from importlib import import_module
from pathlib import Path

from django.apps import AppConfig

STEPS = {
    "sweep": ("notices.services.evening_run", "events_to_process"),
    "compute": ("adjustments.core", "calculate"),
    # Inside the transaction that drafts the final notice, and inside the one that publishes it, as their last step.
    "draft": ("notices.services.alerts", "waiting"),
    "approve": ("notices.services.alerts", "decided"),
    "render": ("notices.pdf", "render"),
    "mail": ("jobs.mail_folder", "Backend.send_messages"),
}


class Trap:
    def __init__(self, folder, step):
        self.armed, self.sprung, self.failing = (Path(folder, f"{step}.{end}") for end in ("armed", "sprung", "fails"))

    def arm(self):
        """The next process to finish this step stops there, until it is killed or let go."""
        self.armed.touch()
        return self

    def caught(self):
        """The id of the process that stands in the trap, if any."""
        return int(self.sprung.read_text() or 0) if self.sprung.exists() else None

    def let_go(self):
        self.sprung.unlink()

    def around(self, step):
        def trapped(*args, **kwargs):
            if self.failing.exists() and self.failing.read_text() in repr(args):
                raise RuntimeError("The drill has broken this step.")
            result = step(*args, **kwargs)
            try:
                self.armed.rename(self.sprung)
            except FileNotFoundError:
                return result
            self.sprung.write_text(str(os.getpid()))
            while self.sprung.exists():
                time.sleep(0.05)
            return result

        return trapped


class Traps(AppConfig):
    name = "tests.drills"

    def ready(self):
        for step, (module, path) in STEPS.items():
            holder = import_module(module)
            *classes, name = path.split(".")
            for each in classes:
                holder = getattr(holder, each)
            setattr(holder, name, Trap(os.environ["EXDATE_TEST_TRAPS"], step).around(getattr(holder, name)))
        if os.environ.get("EXDATE_TEST_DOUBLE_MESSAGES"):
            _double_every_message()


def _double_every_message():
    from kombu.transport.redis import Channel

    put = Channel._put

    def put_twice(*args, **kwargs):
        put(*args, **kwargs)
        put(*args, **kwargs)

    Channel._put = put_twice
