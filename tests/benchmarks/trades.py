"""Reading a day of post-trade rows, against pandas and DuckDB, and refusing junk. Whole processes, made-up trades."""

import argparse
import compileall
import json
import os
import random
import subprocess
import sys
import tempfile
import zipfile
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

ISIN = "SE0000108656"
MILLION = 1_000_000
HEAD = (
    '"sep=;"\nTrading date and time;Instrument identification code;Price;Missing Price;Price currency;Price notation;'
    "Quantity;Venue of execution;Trading system;Publication date and time;Venue of publication;"
    "Transaction identification code;Flags\n"
)
REQUEST = {
    "underlying": {"ticker": "ERICB", "market": "XSTO", "currency": "SEK", "isin": ISIN},
    "ex_date": "2026-08-07",
    "event": {"kind": "dividend", "extraordinary": "5"},
}
THIRTY = [f"SE00{number * 3_141_593 % 10**8:08}" for number in range(1, 31)]
# Each takes the file and the ISINs, and prints the VWAPs in their order.
PANDAS = """
import sys, pandas
rows, isin = pandas.read_csv(sys.argv[1], sep=";", skiprows=1), "Instrument identification code"
rows = rows[rows[isin].isin(sys.argv[2:]) & (rows["Trading system"] == "CLOB")]
sums = rows.assign(paid=rows["Price"] * rows["Quantity"]).groupby(isin)[["paid", "Quantity"]].sum()
print(*(sums["paid"] / sums["Quantity"])[sys.argv[2:]])
"""
DUCKDB = """
import sys, duckdb
query = '''select sum(Price * Quantity) / sum(Quantity) from read_csv(?, delim=';', skip=1, header=true)
    where "Instrument identification code" = ? and "Trading system" = 'CLOB' '''
duckdb.execute("set enable_progress_bar = false")
print(duckdb.execute(query, sys.argv[1:]).fetchone()[0])
"""
# The command calculates one event, so this calls what an import for all shares does.
MARKET = """
import sys, datetime
from adjustments.intake.share_filter import Share
from adjustments.intake.sources import Source
from adjustments.intake.trades import read_market
shares = [(Share("SEK", isin, market="XSTO"), 8) for isin in sys.argv[2:]]
print(*(each.vwap for each in read_market([Source.at(sys.argv[1])], shares, datetime.date(2026, 8, 6))[0]))
"""
# How each starts, and what fills the rest of it.
JUNK = [
    (b"[", b"{},"),
    (b'[{"a":[', b"[],"),
    (b"", b"ab,"),
    (b"Price,Volume\n", b"ab,cd\n"),
    (b"Price,Volume\n", b'"a\n",'),
    (b"Price,Volume" + b",x" * 190 + b"\n", b"ab," * 191 + b"ab\n"),
]


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def write_trades(path, rows, isins=(ISIN,), one_in=20):
    """One row in `one_in` is of one of `isins`. Returns their VWAPs, summed in whole öre as the rows are made."""
    chance = random.Random(4)
    others = [f"SE00{chance.randrange(10**8):08}" for _ in range(400)]
    turnover, shares = dict.fromkeys(isins, 0), dict.fromkeys(isins, 0)
    with path.open("w") as file:
        file.write(HEAD)
        for row in range(rows):
            second, micro = divmod(7 * 3600 * MILLION + row * 30_600 * MILLION // rows, MILLION)
            at = f"2026-08-06T{second // 3600:02}:{second // 60 % 60:02}:{second % 60:02}.{micro:06}Z"
            bits = chance.getrandbits(40)
            ore, volume = 9500 + bits % 400, 1 + (bits >> 10) % 5000
            isin = others[(bits >> 25) % 400] if row % one_in else isins[(bits >> 25) % len(isins)]
            system = "CLOB" if row % 1020 else ""
            if isin in shares and system:
                turnover[isin] += ore * volume
                shares[isin] += volume
            price = f"{ore // 100}.{ore % 100:02}"
            file.write(f"{at};{isin};{price};;SEK;MONE;{volume};XSTO;{system};{at};XSTO;{row + 1:010};---\n")
    return [Decimal((2 * turnover[isin] * MILLION + shares[isin]) // (2 * shares[isin])).scaleb(-8) for isin in isins]


def write_zip(plain, path, files):
    with plain.open() as lines, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        lines.read(len(HEAD))
        for number in range(files):
            archive.writestr(f"minute-{number}.csv", HEAD + "".join(lines.readlines(plain.stat().st_size // files)))


def measure(*command, status=0):
    """Processor time, which a busy machine disturbs less than the clock's, and which counts all of DuckDB's threads."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        output = process.stdout.read()
        _, ended, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(ended) != status or "Traceback" in output:
        sys.exit(f"{command[0]} did not end as it should:\n{output}")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Run(usage.ru_utime + usage.ru_stime, peak / MILLION, output)


def best(commands, rounds=7):
    """They take turns, so that a slow spell of the machine falls on all alike."""
    runs = [[measure(*command) for command in commands.values()] for _ in range(rounds)]
    fastest = list(map(min, zip(*runs, strict=True)))
    for name, run in zip(commands, fastest, strict=True):
        print(f"{name:36} {run.seconds:6.2f} s {run.megabytes:5.0f} MB", flush=True)
    return fastest


def check(run, vwaps, within="0"):
    found = [json.loads(run.output)["vwap_cum"]] if run.output.startswith("{") else run.output.split()
    if any(abs(Decimal(text) - vwap) > Decimal(within) for text, vwap in zip(found, vwaps, strict=True)):
        sys.exit(f"The VWAPs should be {vwaps}:\n{run.output}")


def python(program, *arguments):
    return [sys.executable, "-c", program, *arguments]


def exdate(path):
    return [Path(sys.executable).with_name("exdate"), "calculate", path.with_name("event.json"), "--trades", path]


def one_share(path, *, quick):
    vwaps, packed = write_trades(path, MILLION), path.with_suffix(".zip")
    write_zip(path, packed, 511)
    pandas, duckdb, ours, zipped = best(
        {
            "pandas, 1 million rows": python(PANDAS, path, ISIN),
            "DuckDB": python(DUCKDB, path, ISIN),
            "Exdate": exdate(path),
            "Exdate, as a zip of 511 files": exdate(packed),
        }
    )
    for run, within in ((pandas, "1e-6"), (duckdb, "1e-6"), (ours, "0"), (zipped, "0")):
        check(run, vwaps, within)
    yield "One share, over pandas", ours.seconds / pandas.seconds, 0.5
    yield "One share, over DuckDB", ours.seconds / duckdb.seconds, 1.2
    yield "One share, MB", ours.megabytes, 150
    if not quick:
        vwaps = write_trades(path, 10 * MILLION)
        [large] = best({"Exdate, 10 million rows": exdate(path)}, rounds=3)
        check(large, vwaps)
        yield "10 million rows, over 1 million", large.seconds / ours.seconds, 12
        yield "10 million rows, MB", large.megabytes, 300


def thirty_shares(path):
    vwaps = write_trades(path, MILLION, THIRTY, one_in=10)
    pandas, ours = best(
        {"pandas, 30 shares": python(PANDAS, path, *THIRTY), "Exdate, 30 shares": python(MARKET, path, *THIRTY)}
    )
    check(pandas, vwaps, "1e-6")
    check(ours, vwaps)
    yield "30 shares, over pandas", ours.seconds / pandas.seconds, 0.7
    yield "30 shares, MB", ours.megabytes, 200


def junk(path):
    peaks = []
    for start, filling in JUNK:
        # Written bit by bit: a child's peak is never reported as less than this process's.
        with path.open("wb") as file:
            file.writelines([start, *[filling * (MILLION // len(filling))] * 18])
        peaks.append(measure(*exdate(path), status=1).megabytes)
    yield "Refusing 18 MB of junk, MB", max(peaks), 150


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="skip the ten million rows (1.3 GB of disk)")
    arguments = parser.parse_args()

    # pip has byte-compiled pandas, as it would Exdate's wheel. A checkout may be set never to keep its byte code.
    for package in ("adjustments", "common", "config"):
        compileall.compile_dir(Path(__file__).parents[2] / package, quiet=1)

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "trades.csv")
        path.with_name("event.json").write_text(json.dumps(REQUEST))
        results = [*junk(path), *thirty_shares(path), *one_share(path, quick=arguments.quick)]
    for name, value, target in results:
        print(f"{name:36} {value:6.2f}   target {target:<4} {'met' if value <= target else 'MISSED'}")
    return int(any(value > target for _, value, target in results))


if __name__ == "__main__":
    sys.exit(main())
