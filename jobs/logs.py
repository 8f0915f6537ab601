"""Log lines that a machine can read, with secrets taken out."""

import json
import logging
import re
from datetime import UTC, datetime
from typing import Any

HIDDEN = "[hidden]"

_SECRETS = [
    # The password in a database, broker or webhook address.
    re.compile(r"(://[^/\s:@]{0,200}:)[^\s/]+(?=@)"),
    re.compile(r"(\b(?:Bearer|Token|Basic) )[\w.~+/=-]{16,}"),
    re.compile(r"(\bwhsec_)[\w+/=]+"),
    re.compile(r"((?:token|key|secret|password|code|state|signature|next)=)[^\s&\"']+", re.IGNORECASE),
    # Links to feeds, invitations and password resets carry their token as a long part of the path. The words of an
    # ordinary path are shorter, or are plain lower case.
    re.compile(r"(/)(?=[\w:%=-]{20})(?![a-z_-]+(?![\w:%=-]))[\w:%=-]+"),
]
_STANDARD = {*vars(logging.makeLogRecord({})), "message", "asctime", "request", "data"}


def scrub(text: str) -> str:
    for secret in _SECRETS:
        text = secret.sub(rf"\1{HIDDEN}", text)
    return text


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return json.dumps(self.fields(record))

    def fields(self, record: logging.LogRecord) -> dict[str, Any]:
        fields = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
            "message": record.getMessage(),
            **{name: value for name, value in vars(record).items() if name not in _STANDARD},
        }
        if record.exc_info:
            fields["traceback"] = self.formatException(record.exc_info)
        return {
            name: value if isinstance(value, int | float | None) else scrub(str(value))
            for name, value in fields.items()
        }


class TextFormatter(JsonFormatter):
    """The same fields, for a person at a terminal."""

    def format(self, record: logging.LogRecord) -> str:
        fields = self.fields(record)
        del fields["time"], fields["logger"], fields["pid"]
        traceback = fields.pop("traceback", "")
        words = [self.formatTime(record, "%H:%M:%S"), fields.pop("level"), fields.pop("message")]
        line = " ".join([*words, *(f"{name}={value}" for name, value in fields.items())])
        # A line break in a user's text must not pass for a log line of its own.
        return "\n".join(filter(None, [" ".join(line.splitlines()), traceback]))
