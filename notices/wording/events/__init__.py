"""What is said of each kind of event. A new kind is one module here, named for its `kind`."""

from common.discovery import declared_in
from notices.wording.context import Context
from notices.wording.events.base import EventWording

WORDINGS: dict[str, type[EventWording]] = declared_in(__name__, EventWording)


def wording_of(context: Context) -> EventWording:
    return WORDINGS[context.request.terms.kind](context)
