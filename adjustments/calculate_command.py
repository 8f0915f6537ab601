"""`exdate calculate`: one request in, its result out as JSON. Needs neither Django nor a database."""

import argparse
import json
import sys
from pathlib import Path

from adjustments.core import calculate, load_json, request_from_json, result_to_json
from adjustments.core.request_json import MAX_REQUEST_BYTES
from common.refusal import Refusal


def run(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="exdate calculate", description="Re-calculate series for a corporate action and print the result as JSON."
    )
    parser.add_argument("event", metavar="EVENT.json", help="the request, or - for standard input")
    arguments = parser.parse_args(argv)
    try:
        result = calculate(request_from_json(load_json(_read(arguments.event))))
    except Refusal as refusal:
        print(f"{refusal.field}: {refusal.message}" if refusal.field else refusal.message, file=sys.stderr)
        return 1
    print(json.dumps(result_to_json(result), indent=2))
    return 0


def _read(path: str) -> bytes:
    # One byte past the limit is enough for `load_json` to refuse it.
    if path == "-":
        return sys.stdin.buffer.read(MAX_REQUEST_BYTES + 1)
    try:
        with Path(path).open("rb") as file:
            return file.read(MAX_REQUEST_BYTES + 1)
    except OSError as error:
        raise Refusal(f"The file {path} cannot be read: {error.strerror}.") from None
