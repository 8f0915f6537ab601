"""Every JSON body is read as a calculation's is: no floats, and no key given twice."""

import json
from collections.abc import Mapping
from typing import IO, Any

from rest_framework.exceptions import ParseError
from rest_framework.parsers import BaseParser

from adjustments.core import load_json
from common.refusal import Refusal


class JsonParser(BaseParser):
    media_type = "application/json"

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        try:
            data = load_json(stream.read())
            # Half a surrogate pair is valid JSON, but neither a database nor a response can hold it.
            json.dumps(data, ensure_ascii=False, default=str).encode()
        except Refusal as refusal:
            raise ParseError(refusal.message) from None
        except (UnicodeEncodeError, RecursionError):
            raise ParseError("The request is not usable JSON: it nests too deeply or holds broken Unicode.") from None
        if not isinstance(data, dict):
            raise ParseError("The request must be a JSON object.")
        return data
