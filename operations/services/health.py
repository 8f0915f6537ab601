"""Whether the work that falls due tonight will be done."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.utils import timezone

from jobs.models import Heartbeat

_PARTS = {
    Heartbeat.BEAT: ("Beat", "Watches the clock.", "Nothing that falls due will be started."),
    "evening": ("Evening worker", "Calculates, and makes PDFs.", "No event will be calculated and no PDF made."),
    "uploads": ("Uploads worker", "Reads uploaded files.", "Uploaded files will not be read."),
    "delivery": ("Delivery worker", "Sends e-mail and webhooks.", "No e-mail or webhook will be sent."),
}


@dataclass(frozen=True)
class Part:
    name: str
    title: str
    duty: str
    consequence: str
    seen_at: datetime | None
    process: str
    trouble: str

    @property
    def is_silent(self) -> bool:
        return not self.seen_at or timezone.now() - self.seen_at > timedelta(seconds=settings.JOBS_SILENCE_SECONDS)

    @property
    def state(self) -> str:
        return "silent" if self.is_silent else "troubled" if self.trouble else "ok"


def parts() -> list[Part]:
    beats = Heartbeat.objects.in_bulk()
    found = []
    for name, words in _PARTS.items():
        beat = beats.get(name)
        last_heard = (beat.seen_at, beat.process, beat.trouble) if beat else (None, "", "")
        found.append(Part(name, *words, *last_heard))
    return found


def problems(found: list[Part]) -> list[str]:
    """What to tell the desk. Workers answer only when beat asks, so a silent beat is all there is to say."""
    beat, *workers = found
    if beat.is_silent:
        return [f"Beat is silent. {beat.consequence}"]
    silent = [f"The {worker.title.lower()} is silent. {worker.consequence}" for worker in workers if worker.is_silent]
    return [*beat.trouble.splitlines(), *silent]
