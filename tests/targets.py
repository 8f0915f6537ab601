"""A benchmark's figures beside their targets. A miss fails it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Result:
    name: str
    value: float
    at_most: float | None = None
    at_least: float | None = None

    @property
    def is_met(self):
        return self.value >= self.at_least if self.at_most is None else self.value <= self.at_most

    def __str__(self):
        target = f"at least {self.at_least:g}" if self.at_most is None else f"at most {self.at_most:g}"
        return f"{self.name:<68}{self.value:7.2f}   {target:<14}{'met' if self.is_met else 'MISSED'}"


def report(results):
    """Prints them, and returns the exit status."""
    print(*results, sep="\n")
    return int(not all(result.is_met for result in results))
