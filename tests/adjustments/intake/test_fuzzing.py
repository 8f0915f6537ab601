"""Any bytes give a result or a refusal. Seeded; EXDATE_FUZZ_ROUNDS makes it longer."""

import gzip
import os
import random
import re
import tracemalloc
from datetime import date

import pytest

from adjustments.intake.positions import read_positions
from adjustments.intake.prices import read_prices
from adjustments.intake.rates import read_rates
from adjustments.intake.series import read_isins, read_series
from adjustments.intake.share_filter import Share
from adjustments.intake.trades import read_market, read_trades
from adjustments.intake.underlyings import read_underlyings
from adjustments.services.imports.reading import as_json
from common.refusal import Refusal
from tests.files import ISIN, OTHER_ISIN, post_trade, post_trades, sources, workbook, zipped

ROUNDS = int(os.environ.get("EXDATE_FUZZ_ROUNDS", "150"))
DAY, SHARE = date(2026, 3, 19), Share("SEK", ISIN, ["ABC"], "XSTO")
POST_TRADES = post_trades(post_trade(1, 10, 5), post_trade(2, 9, 5, isin=OTHER_ISIN), post_trade(3, 9, 5, flags="CANC"))
READERS = {
    "trades": (
        lambda files: read_trades(files, SHARE, DAY),
        POST_TRADES,
        f"{ISIN}\nFrom 2026-03-19 to 2026-03-19\nTime;Price;Volume;Type\n090001;10,5;7;Trade;1\n0901;10;3;Bid;2\n",
        "#RIC,Time,Price,Size,Cancelled,Zed\nABC.ST,20260319T090001,10.5,7,no,a\nABC.ST,1773907201000,9,1,yes,b\n",
        '[{"time": "2026-03-19T09:00:01+0100", "price": 10.5, "volume": 7}, {"price": 1, "volume": 2, "time": 46100}]',
    ),
    "market": (lambda files: read_market(files, [(SHARE, 8), (Share("SEK", OTHER_ISIN), 2)], DAY)[1], POST_TRADES),
    "rates": (
        lambda files: read_rates(files).rate("USD", "DKK", DAY),
        "Crowns per 100\nDate,USD/SEK,DKK/SEK (100 DKK)\n2026-03-19,9.5,150\n",
        '<a><Cube time="2026-03-19"><Cube currency="USD" rate="1.2"/><Cube currency="DKK" rate="7.4"/></Cube></a>',
        '<a refcur="DKK"><dailyrates id="2026-03-19"><currency code="USD" rate="650,25"/></dailyrates></a>',
        '<a><b CURRENCY="USD" CURRENCY_DENOM="DKK"><Obs TIME_PERIOD="2026-03-19" OBS_VALUE="6.5"/></b></a>',
        "VALUTA;KURTYP;TID;INDHOLD\nUSD;KBH;2026M03D19;650,25\nDEM;KBH;2026M03D19;..\n",
        "DKK per 100\nValuta;18-03-2026;19-03-2026\nUSD;650;651\n",
        "Datum;Grupp;Serie;Värde\n2026-03-19;mot svenska kronor;1 USD;9,5\n2026-03-19;mot svenska kronor;100 DKK;150\n",
        "Date,From,To,Units,Rate\n2026-03-19,USD,DKK,100,650\n",
    ),
    "positions": (
        read_positions,
        f"Transaktionstyp\tNamn\tISIN\tAntal\tTyp\tZed\nSÅLT\tABC6L1\t{ISIN}\t6\tOption\tx\n"
        "KÖPT\tEn fond\t\t1,5\tFund\t\n",
        "A,Header,B\nA,Data,c\nT,Header,DataDiscriminator,Symbol,Quantity\nT,Data,Order,ABC6L1,7\nT,SubTotal,,ABC6L1,7\n",
    ),
    "series": (
        lambda files: read_series(files, {"ABC": "SEK"}),
        "Series,Type,Expiry,Price,Size,Listed,Status\nABC6L1,Call,2026-12-18,1,100,19/03/2026,\nABC6X,Future,,9,1,,\n",
    ),
    "isins": (read_isins, f"Series;ISIN\nABC6L1X;{ISIN}\nABC6L2X;\n"),
    "underlyings": (read_underlyings, f"Name,Ticker,ISIN,Market,Currency\nÅ AB,ABC,{ISIN},Stockholm,SEK\n"),
    "prices": (lambda files: read_prices(files, SHARE), f"{ISIN}\nDate;Close;Average\n19/03/2026;10;9,5;7\n"),
}
ODD = [
    *'\n\r\t\0,;|"<>{}[]&-.0 \u00b2\u0663\ufeff\U0001f600',
    *["", "", "Total", "1e99", "9" * 30, "0.000", "1,234", "9999-12-31T23:59:59-23:59", "2026-02-30", "\\ud800", "NaN"],
]


def mutated(chance, seeds):
    words = re.findall(r"[\w.]+|.", " ".join(seeds), re.DOTALL)
    parts = re.findall(r"[\w.]+|.", chance.choice(seeds), re.DOTALL)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(parts) + 1)
        parts[at : at + chance.choice([0, 1, 1, 1, 6])] = [chance.choice(chance.choice([ODD, words]))]
    text = "".join(parts)
    content = text.encode(chance.choice(["utf-8", "utf-8", "utf-16", "cp1252"]), "replace")
    if chance.random() < 0.7:
        return content
    packed = [lambda: content, lambda: gzip.compress(content, mtime=0), lambda: zipped({"a": content})]
    packed += [
        lambda: workbook(A=[re.split("[,;\t]", line) for line in text.split("\n")]),
        lambda: chance.randbytes(99),
    ]
    content = bytearray(chance.choice(packed)())
    for _ in range(chance.randint(0, 2) if content else 0):
        content[chance.randrange(len(content))] = chance.randrange(256)
    return bytes(content)


@pytest.mark.parametrize("name", READERS)
def test_any_bytes_give_a_result_that_can_be_stored_or_a_refusal(name):
    reader, *seeds = READERS[name]
    for seed in seeds:
        reader(sources(seed))
    chance, outcomes = random.Random(name), set()
    for _ in range(ROUNDS * len(seeds)):
        content = mutated(chance, seeds)
        try:
            as_json(reader(sources(content)))
            outcomes.add("read")
        except Refusal as refusal:
            as_json(refusal.message)
            outcomes.add("refused")
        except BaseException as error:
            error.add_note(repr(content))
            raise
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize(
    ("start", "repeated"),
    [(b"[", b"{},"), (b'[{"a":[', b"[],"), (b"", b"ab,"), (b"Date,USD/SEK\n", b'"a\n",'), (b"<a ", b'b="" ')],
)
def test_junk_is_refused_in_little_more_memory_than_it_fills(start, repeated):
    files = sources(start + repeated * (250_000 // len(repeated)))
    tracemalloc.start()
    try:
        with pytest.raises(Refusal):
            read_rates(files)
        assert tracemalloc.get_traced_memory()[1] < 4_000_000
    finally:
        tracemalloc.stop()
