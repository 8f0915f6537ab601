"""Lets a page that asks the same question many times put it to the database once."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

Answer = TypeVar("Answer")
_answers: ContextVar[dict[Hashable, Any] | None] = ContextVar("answers", default=None)


@contextmanager
def memoized() -> Iterator[None]:
    """For code that only reads, as `with memoized():` or `@memoized()`."""
    token = _answers.set({})
    try:
        yield
    finally:
        _answers.reset(token)


def memoize(question: Hashable, find: Callable[[], Answer]) -> Answer:
    """What `find` gives, which must not be changed. Outside `memoized` it is found afresh each time."""
    answers = _answers.get()
    if answers is None:
        return find()
    if question not in answers:
        answers[question] = find()
    return answers[question]
