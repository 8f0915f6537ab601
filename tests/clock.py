"""One shifted clock for a test and the processes that it starts. It keeps ticking, and is kept in a file."""

import os
import threading
import time

import time_machine

_POLL_SECONDS = 0.05


def set_clock(file, moment):
    """Make it `moment` now. The monotonic clock, which all processes share, says how long ago that was."""
    part = file.with_suffix(".part")
    part.write_text("" if moment is None else repr(moment.timestamp() - time.monotonic()))
    part.rename(file)
    time.sleep(4 * _POLL_SECONDS)


class Follower:
    def __init__(self, file):
        self.file, self.seen, self.travel = file, "", None

    def catch_up(self):
        try:
            text = self.file.read_text()
        except FileNotFoundError:
            text = ""
        if text == self.seen:
            return
        self.seen = text
        if not text:
            self.travel.stop()
            self.travel = None
        elif self.travel:
            self.traveller.move_to(float(text) + time.monotonic())
        else:
            self.travel = time_machine.travel(float(text) + time.monotonic())
            self.traveller = self.travel.start()
        time.time()  # A travelled clock starts to tick when it is first read.

    def keep_up(self):
        def loop():
            while True:
                time.sleep(_POLL_SECONDS)
                self.catch_up()

        def start():
            threading.Thread(target=loop, daemon=True).start()

        self.catch_up()
        start()
        os.register_at_fork(after_in_child=start)
