"""Lets a page, or a write under the desk's lock, put each question to the database once."""

import re
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from django.db import connection
from django.db.models import Model

Answer = TypeVar("Answer")
_answers: ContextVar[dict[Hashable, tuple[Any, set[str]]] | None] = ContextVar("answers", default=None)
_WRITE = re.compile(r'(?:INSERT|UPDATE|DELETE)[A-Z ]*"(\w+)"|ROLLBACK')


@contextmanager
def memoized() -> Iterator[None]:
    """Use as `with memoized():` or `@memoized()`. `exclusive()` does so by itself."""
    answers: dict[Hashable, tuple[Any, set[str]]] = {}

    def forget_what_changes(execute: Callable[..., Any], sql: str, *rest: Any) -> Any:
        if write := _WRITE.match(sql):
            for question, (_, tables) in list(answers.items()):
                if not tables or not write[1] or write[1] in tables:
                    del answers[question]
        return execute(sql, *rest)

    token = _answers.set(answers)
    try:
        with connection.execute_wrapper(forget_what_changes):
            yield
    finally:
        _answers.reset(token)


def memoize(question: Hashable, find: Callable[[], Answer], *rests_on: type[Model]) -> Answer:
    """What `find` gives, which must not be changed. Outside `memoized` it is found afresh each time.

    It is forgotten at the next write to one of the models that it `rests_on` or, if none is named, to any.
    """
    answers = _answers.get() or {}
    return answers[question][0] if question in answers else remember(question, find(), *rests_on)


def remember(question: Hashable, answer: Answer, *rests_on: type[Model]) -> Answer:
    """For a writer that knows the answer without asking."""
    if (answers := _answers.get()) is not None:
        answers[question] = answer, {model._meta.db_table for model in rests_on}
    return answer
