from datetime import date
from decimal import Decimal

import pytest

from adjustments.intake.rates import read_rates
from common.refusal import Refusal
from tests.files import sources

DAY = date(2026, 3, 19)
ECB = "Date,USD,CYP,NOK,\n2026-03-20,1.3000,N/A,11.5,\n2026-03-19,1.2000,N/A,11,\n"
NORGES_BANK = (
    "FREQ;BASE_CUR;Base Currency;QUOTE_CUR;Quote Currency;UNIT_MULT;Unit Multiplier;TIME_PERIOD;OBS_VALUE\n"
    "B;DKK;Danish krone;NOK;Norwegian krone;2;Hundreds;2026-03-19;150.25\n"
    "B;CHF;Swiss franc;NOK;Norwegian krone;2;Hundreds;2026-03-19;1,202.00\n"
)
RIKSBANK = (
    '[{"seriesId":"SEKUSDPMI","date":"2026-03-19","value":9.123},{"seriesId":"SEKETT","date":"2026-03-19","value":1},'
    '{"seriesId":"SECBREPOEFF","date":"2026-03-19","value":-0.5}]'
)


@pytest.mark.parametrize(
    ("content", "pair", "value", "publisher"),
    [
        (ECB, "EUR/NOK", "11", "European Central Bank"),
        (ECB, "USD/EUR", "0.83333333", "European Central Bank"),
        (ECB, "USD/NOK", "9.16666667", "European Central Bank"),
        ("Date, USD, NOK, \n19 March 2026, 1.2000, 11.0000, \n", "USD/NOK", "9.16666667", "European Central Bank"),
        (
            "CURRENCY,CURRENCY_DENOM,TIME_PERIOD,OBS_VALUE\nUSD,EUR,2026-03-19,1.25\n",
            "USD/EUR",
            "0.8",
            "European Central Bank",
        ),
        (NORGES_BANK, "DKK/NOK", "1.5025", "Norges Bank"),
        (NORGES_BANK, "CHF/DKK", "8", "Norges Bank"),
        (RIKSBANK, "USD/SEK", "9.123", "Sveriges Riksbank"),
        ("Datum;Från;Till;Enhet;Kurs\n2026-03-19;NOK;SEK;100;95,50\n", "NOK/SEK", "0.955", ""),
        ("Date,Pair,Rate\n2026-03-19,USDSEK,9.5\n", "USD/SEK", "9.5", ""),
        ("Date,USD/SEK\n2026-03-19,9.5\n", "USD/SEK", "9.5", ""),
    ],
)
def test_a_rate_is_taken_as_published_or_inverted_or_crossed(content, pair, value, publisher):
    rate = read_rates(sources(content)).rate(*pair.split("/"), DAY)
    assert (rate.value, rate.publisher) == (Decimal(value), publisher)


@pytest.mark.parametrize(
    ("contents", "base", "day", "cause"),
    [
        ([ECB], "USD", date(2026, 3, 21), "no rates for 2026-03-21"),
        ([ECB], "CYP", DAY, "no rate from CYP to NOK on 2026-03-19"),
        ([ECB, ECB.replace(",11,", ",12,")], "USD", DAY, "different rates for USD/NOK"),
        (["Date,USD,EUR\n2026-03-19,9.5,11.0\n"], "USD", DAY, "does not say what its rates are in"),
        (["Date,USD\n2026-03-19,9.5\n"], "USD", DAY, "does not say what its rates are in"),
        (["Date,USD,NOK\n2026-03-19,9.5,0.97\n"], "USD", DAY, "does not say what its rates are in"),
        (['[{"date":"2026-03-19","value":9.5}]'], "USD", DAY, "does not say which currencies they are between"),
        ([NORGES_BANK.replace(";2;", ";;")], "DKK", DAY, 'column "UNIT_MULT": the cell is empty'),
        ([RIKSBANK.replace("USDPMI", "USDPMI.")], "USD", DAY, 'record 1, column "seriesId"'),
        ([ECB.replace("1.2000", "-1.2")], "USD", DAY, 'line 3, column "USD": "-1.2" is not above zero'),
    ],
)
def test_a_rate_that_is_missing_or_doubtful_is_refused(contents, base, day, cause):
    with pytest.raises(Refusal, match=cause):
        read_rates(sources(*contents)).rate(base, "NOK", day)


def test_a_list_with_the_ecbs_shape_and_few_of_its_currencies_is_warned_of():
    codes = "USD,JPY,CZK,DKK,GBP,HUF,PLN,SEK,CHF,NOK"
    whole = read_rates(sources(f"Date,{codes},\n2026-03-19{',10.5' * 10},\n"))
    [warning] = read_rates(sources(ECB)).report.warnings
    assert (whole.report.warnings, "units for one euro" in warning) == ([], True)


ECB_XML = (
    '<?xml version="1.0"?><g:Envelope xmlns:g="urn:g" xmlns="urn:e"><Cube>'
    '<Cube time="2026-03-20"><Cube currency="USD" rate="1.3"/><Cube currency="NOK" rate="12"/></Cube>'
    '<Cube time="2026-03-19"><Cube currency="USD" rate="1.250"/></Cube></Cube></g:Envelope>'
)
SDMX = '<DataSet><Series {}><Obs TIME_PERIOD="2026-03-19" OBS_VALUE="{}"/></Series></DataSet>'
GENERIC_SDMX = (
    '<DataSet><Series><SeriesKey><Value id="CURRENCY" value="USD"/><Value id="CURRENCY_DENOM" value="EUR"/></SeriesKey>'
    '<Obs><ObsDimension value="2026-03-19"/><ObsValue value="1.25"/></Obs></Series></DataSet>'
)
DANISH_XML = (
    '<exchangerates refcur="DKK" refamt="1"><dailyrates id="2026-03-19">'
    '<currency code="USD" rate="{}"/><currency code="RUB" rate="-"/></dailyrates></exchangerates>'
)
PER_100 = "Valutakurser (DKK pr. 100 enheder valuta)"


@pytest.mark.parametrize(
    ("content", "pair", "value", "publisher"),
    [
        (ECB_XML, "EUR/USD", "1.25", "ECB"),
        (ECB_XML.encode("utf-16"), "EUR/USD", "1.25", "ECB"),
        (SDMX.format('CURRENCY="USD" CURRENCY_DENOM="EUR" UNIT_MULT="0"', "1.25"), "EUR/USD", "1.25", "ECB"),
        (GENERIC_SDMX, "EUR/USD", "1.25", "ECB"),
        ("DATE,TIME PERIOD,Dollar (EXR.D.USD.EUR.SP00.A)\n2026-03-19,19 Mar 2026,1.25\n", "USD/EUR", "0.8", "ECB"),
        ("DATE,SERIES KEY,OBS.VALUE\n2026-03-19,EXR.D.USD.EUR.SP00.A,1.25\n", "USD/EUR", "0.8", "ECB"),
        (SDMX.format('BASE_CUR="SEK" QUOTE_CUR="NOK" UNIT_MULT="2"', "102.5"), "SEK/NOK", "1.025", "Norges"),
        (DANISH_XML.format("650,25"), "USD/DKK", "6.5025", "Danmarks"),
        (DANISH_XML.format("650.25"), "USD/DKK", "6.5025", "Danmarks"),
        (
            "VALUTA;KURTYP;TID;INDHOLD\nUSD;KBH;2026M03D19;650,25\nUSD;LOT;2026M03D19;-3\n",
            "USD/DKK",
            "6.5025",
            "Danmarks",
        ),
        (
            f"VALUTA;KURTYP;TID;INDHOLD\nAmerikanske dollar;{PER_100};2026M03D19;650,25\n",
            "USD/DKK",
            "6.5025",
            "Danmarks",
        ),
        (
            f" ; ;2026M03D18;2026M03D19\n{PER_100};Euro;..;747,1\n ;Svenske kroner;69;70,5\n",
            "SEK/DKK",
            "0.705",
            "Danmarks",
        ),
        (
            "Date;Group;Series;Value\n2026-03-19;Currencies against Swedish kronor;100 NOK;95.5\n",
            "NOK/SEK",
            "0.955",
            "Riks",
        ),
        ("Period;Grupp;Serie;Värde\n2026-03-19;Valutor mot svenska kronor;1 USD;9,5\n", "USD/SEK", "9.5", "Riks"),
        ("Sveriges Riksbank\nDatum;1 EUR;100 NOK\n2026-03-19;10,5;95,5\n", "NOK/SEK", "0.955", "Riks"),
        ("Valuta;ISO;19-03-2026\nEuro;EUR;747,12\n", "EUR/DKK", "7.4712", "Danmarks"),
        ("Date,NOK/SEK (100 NOK)\n2026-03-19,95.5\n", "NOK/SEK", "0.955", None),
        ("Exported,2026-03-20\nFrom,Date,To,Rate\nUSD,2026-03-19,SEK,9.5\n", "USD/SEK", "9.5", None),
        ("Date,100 NOK/SEK\n2026-03-19,95.5\n", "NOK/SEK", "0.955", None),
        ("Date,SEK per 100 NOK\n2026-03-19,95.5\n", "NOK/SEK", "0.955", None),
        ("Date,SEK/NOK (100 NOK)\n2026-03-19,95.5\n", "NOK/SEK", "0.955", None),
        ("Kurs för 100 PLN\nDate,PLN/SEK\n2026-03-19,250\n", "PLN/SEK", "2.5", None),
        ("Crowns are per 100\nDate,NOK/SEK,USD/SEK\n2026-03-19,95,9.5\n", "USD/NOK", "10", None),
        ("Date,From,To,Rate\n2026-03-19,100 NOK,SEK,95.5\n", "NOK/SEK", "0.955", None),
        ("Date,Pair,Rate per 100\n2026-03-19,NOK/SEK,95.5\n", "NOK/SEK", "0.955", None),
    ],
    ids=range(25),
)
def test_a_download_or_a_rate_per_100_is_read_as_it_is_meant(content, pair, value, publisher):
    rates = read_rates(sources(content))
    rate = rates.rate(*pair.split("/"), DAY)
    assert (rate.value, rates.report.warnings) == (Decimal(value), [])
    assert publisher.replace("ECB", "European") in rate.publisher if publisher else not rate.publisher


@pytest.mark.parametrize("content", ["Date,DKK/SEK\n2026-03-19,150\n", "Date,Pair,Rate\n2026-03-19,DKKSEK,150\n"])
def test_a_rate_that_can_only_be_per_100_is_read_so_with_a_warning(content):
    rates = read_rates(sources(content))
    assert rates.rate("DKK", "SEK", DAY).value == Decimal("1.5")
    assert "only be for 100 DKK" in rates.report.warnings[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Date,SEK/EUR\n2026-03-19,10.8\n", "the other way round"),
        ("Date,100 NOK/SEK\n2026-03-19,0.95\n", "read as 100 NOK = 0.95 SEK"),
        ("Date,USD,SEK\n2026-03-19,650,69\n", "far from any such rate"),
        ("Date,Series,Value\n2026-03-19,1 USD,9.5\n", "which currencies"),
        ("DATE,Dollar (EXR.M.USD.EUR.SP00.A)\n2026-03-31,1.25\n", "no row of headings|no column"),
        ('<!DOCTYPE a [<!ENTITY b "c">]>' + ECB_XML[21:], "document type or entities"),
        ('<!DOCTYPE a SYSTEM "rates.dtd">' + ECB_XML[21:], "document type or entities"),
        (ECB_XML[:-20], "not valid XML"),
        ("<a>" * 100, "not rates"),
        ("<!DOCTYPE html><p>Sign in", "web page"),
    ],
    ids=range(10),
)
def test_a_rate_that_cannot_be_as_it_is_headed_and_other_xml_are_refused(content, cause):
    with pytest.raises(Refusal, match=cause):
        read_rates(sources(content))
