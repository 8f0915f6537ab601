"""Makes the files that people hand in. Every trade, series and rate here is illustrative."""

import io
import zipfile

import xlsxwriter

from adjustments.intake.sources import Source

ISIN = "SE0000108656"
OTHER_ISIN = "SE0000115446"
POST_TRADE_HEAD = (
    '"sep=;"\nTrading date and time;Instrument identification code;Price;Missing Price;Price currency;Price notation;'
    "Quantity;Venue of execution;Trading system;Publication date and time;Venue of publication;"
    "Transaction identification code;Flags\n"
)


def sources(*contents):
    encoded = [content.encode() if isinstance(content, str) else content for content in contents]
    return [Source(f"file{number}.csv", content) for number, content in enumerate(encoded, 1)]


def post_trade(id, price, volume, *, at="10:00:00", day="2026-03-19", published=None, flags="---", **cells):
    cells = {"isin": ISIN, "currency": "SEK", "system": "CLOB", "venue": "XSTO"} | cells
    return (
        f"{day}T{at}.000000Z;{cells['isin']};{price};;{cells['currency']};MONE;{volume};{cells['venue']};"
        f"{cells['system']};{day}T{published or at}.000000Z;XSTO;{id};{flags}\n"
    )


def post_trades(*rows):
    return POST_TRADE_HEAD + "".join(rows)


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def workbook(**sheets):
    content = io.BytesIO()
    options = {"in_memory": True, "default_date_format": "yyyy-mm-dd hh:mm:ss", "strings_to_formulas": False}
    with xlsxwriter.Workbook(content, options) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in rows.items() if isinstance(rows, dict) else enumerate(rows):
                sheet.write_row(number, 0, row)
    return content.getvalue()
