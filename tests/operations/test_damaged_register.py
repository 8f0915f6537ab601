"""`damaged_by_1.0.0.zip` is a backup that release 1.0.0 made after the stories in `test_replay.py`, a share for each.

Its own `exdate verify` found nothing wrong. The PDFs in it are placeholders.
"""

import re
from io import StringIO
from pathlib import Path

import pytest
from django.core.management import call_command

from accounts.models import User
from adjustments.models import Event, Series
from common.refusal import Refusal
from notices.services import event_actions
from tests import desk
from tests.databases import a_new_database
from tests.quick_pdfs import quick_pdfs as quick_pdfs


def register():
    return sorted(f"{row.name} {row.price:f} x {row.contract_size:f}" for row in Series.objects.all().newest())


def test_verify_names_each_damaged_series_and_its_event_and_correcting_that_heals_it(
    django_db_setup, django_db_blocker, tmp_path
):
    with django_db_blocker.unblock(), a_new_database(tmp_path), desk.at("2026-03-25 08:00"):
        with pytest.raises(Refusal, match="Faults found: 6"):
            call_command("restore", Path(__file__).with_name("damaged_by_1.0.0.zip"), stdout=(output := StringIO()))
        named = dict(re.findall(r"^ +(\S+): .*\(event (\d+)\)", output.getvalue(), re.MULTILINE))
        events = {name: Event.objects.get(pk=pk) for name, pk in named.items()}
        assert {name: (event.underlying.ticker, str(event.ex_date)) for name, event in events.items()} == {
            "XYZB6L200X": ("XYZB", "2026-03-17"),
            "WDR6L100": ("WDR", "2026-03-12"),
            "FLG6L95.05X": ("FLG", "2026-03-17"),
            "SPL6XY": ("SPL", "2026-03-10"),
            "BSKB6XB": ("BSK", "2026-03-17"),
            "OLD6L95X": ("OLD", "2025-03-20"),
            "NEWDAY6L95X": ("NEWDAY", "2026-03-24"),  # only a note, since it may well have been listed before
        }
        assert {"XYZB6L200X 200.00 x 50", "WDR6L100 100 x 100", "SPL6XY 17.00 x 100"} < set(register())
        assert not Event.objects.all().active().exists()

        manager, approver = (User.objects.get(name=name) for name in ("Product Manager", "Approver"))
        mistaken = events.pop("OLD6L95X")
        withdrawal = event_actions.withdraw_event(manager, mistaken, version=mistaken.version, reason="Wrong year.")
        desk.publish(manager, approver, withdrawal)
        del events["NEWDAY6L95X"]
        for event in events.values():
            event.reload()
            event_actions.start_correction(manager, event, version=event.version, reason="Found by verify.")
            desk.adjust(manager, approver, event, vwap=None)

        assert register() == [
            "BSKB6XX 92.00 x 100",
            "FINE6L86.40Y 86.40 x 116",
            "FLG6L89.35Y 89.35 x 112",
            "NEWDAY6L95X 95.00 x 105",
            "OLD6L100 100 x 100",
            "SPL6XY 23.00 x 100",
            "WDR6L95X 95.00 x 105",
            "XYZB6L190Y 190.00 x 53",
        ]
        call_command("verify", stdout=StringIO())
