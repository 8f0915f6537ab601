"""`exdate calculate --trades` on a day of post-trade rows, against pandas. Whole processes, on made-up trades."""

import argparse
import compileall
import json
import os
import random
import subprocess
import sys
import tempfile
import time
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
PANDAS = f"""
import sys, pandas
rows = pandas.read_csv(sys.argv[1], sep=";", skiprows=1)
rows = rows[(rows["Instrument identification code"] == "{ISIN}") & (rows["Trading system"] == "CLOB")]
print((rows["Price"] * rows["Quantity"]).sum() / rows["Quantity"].sum())
"""


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float
    output: str


def write_trades(path, rows):
    """One row in twenty is the share's. Returns its VWAP, summed in whole öre as the rows are made."""
    chance = random.Random(4)
    others = [f"SE00{chance.randrange(10**8):08}" for _ in range(400)]
    turnover = shares = 0
    with path.open("w") as file:
        file.write(HEAD)
        for row in range(rows):
            second, micro = divmod(7 * 3600 * MILLION + row * 30_600 * MILLION // rows, MILLION)
            at = f"2026-08-06T{second // 3600:02}:{second // 60 % 60:02}:{second % 60:02}.{micro:06}Z"
            bits = chance.getrandbits(40)
            ore, volume = 9500 + bits % 400, 1 + (bits >> 10) % 5000
            isin = others[(bits >> 25) % 400] if row % 20 else ISIN
            system = "CLOB" if row % 1020 else ""
            if isin == ISIN and system:
                turnover, shares = turnover + ore * volume, shares + volume
            price = f"{ore // 100}.{ore % 100:02}"
            file.write(f"{at};{isin};{price};;SEK;MONE;{volume};XSTO;{system};{at};XSTO;{row + 1:010};---\n")
    return Decimal((2 * turnover * MILLION + shares) // (2 * shares)).scaleb(-8)


def write_zip(plain, path, files):
    with plain.open() as lines, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        lines.read(len(HEAD))
        for number in range(files):
            archive.writestr(f"minute-{number}.csv", HEAD + "".join(lines.readlines(plain.stat().st_size // files)))


def measure(*command):
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command[0]} failed.")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Run(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak / MILLION, output)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="skip the ten million rows (1.3 GB of disk)")
    parser.add_argument("--cpu", action="store_true", help="compare processor time, on a busy machine")
    arguments = parser.parse_args()

    def took(run):
        return run.cpu_seconds if arguments.cpu else run.seconds

    def best(*command):
        return min((measure(*command) for _ in range(3)), key=took)

    # pip has byte-compiled pandas, as it would Exdate's wheel. A checkout may be set never to keep its byte code.
    for package in ("adjustments", "common", "config"):
        compileall.compile_dir(Path(__file__).parents[2] / package, quiet=1)

    with tempfile.TemporaryDirectory() as folder:
        event, trades, packed = (Path(folder, name) for name in ("event.json", "trades.csv", "trades.zip"))
        event.write_text(json.dumps(REQUEST))

        def exdate(path, vwap):
            run = best(Path(sys.executable).with_name("exdate"), "calculate", event, "--trades", path)
            if Decimal(json.loads(run.output)["vwap_cum"]) != vwap:
                sys.exit(f"The VWAP should be {vwap}:\n{run.output}")
            return run

        vwap = write_trades(trades, MILLION)
        pandas, ours = best(sys.executable, "-c", PANDAS, trades), exdate(trades, vwap)
        write_zip(trades, packed, 511)
        zipped = exdate(packed, vwap)
        print(f"pandas, 1 million rows   {took(pandas):6.2f} s {pandas.megabytes:5.0f} MB")
        print(f"Exdate, 1 million rows   {took(ours):6.2f} s {ours.megabytes:5.0f} MB")
        print(f"  as a zip of 511 files  {took(zipped):6.2f} s {zipped.megabytes:5.0f} MB")
        results = [("time against pandas", took(ours) / took(pandas), 0.5), ("memory, MB", ours.megabytes, 150)]
        if not arguments.quick:
            large = exdate(trades, write_trades(trades, 10 * MILLION))
            print(f"Exdate, 10 million rows  {took(large):6.2f} s {large.megabytes:5.0f} MB")
            results.append(("10 million against 1", took(large) / took(ours), 12))
    for name, value, target in results:
        print(f"{name:24} {value:6.2f}   target {target:<4} {'met' if value <= target else 'MISSED'}")
    return int(any(value > target for _, value, target in results))


if __name__ == "__main__":
    sys.exit(main())
