"""A notice's checks by how they ended."""

from dataclasses import dataclass

from notices import checks
from notices.checks import CheckResult, Outcome
from notices.models import Notice


@dataclass(frozen=True)
class CheckSummary:
    passed: list[CheckResult]
    failed: list[CheckResult]
    not_run: list[CheckResult]

    @property
    def all_pass(self) -> bool:
        return not self.failed and not self.not_run

    def __str__(self) -> str:
        if self.all_pass:
            return "All checks pass"
        counts = {"passed": self.passed, "failed": self.failed, "not run": self.not_run}
        return ", ".join(f"{len(ended)} {words}" for words, ended in counts.items() if ended)


def of(notice: Notice) -> CheckSummary:
    def ended(outcome: Outcome) -> list[CheckResult]:
        return [result for result in results if result.outcome == outcome]

    results = checks.results(notice)
    return CheckSummary(ended(Outcome.PASSED), ended(Outcome.FAILED), ended(Outcome.NOT_RUN))
