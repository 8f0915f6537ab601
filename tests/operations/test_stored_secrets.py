import re
import zipfile
from io import BytesIO, StringIO

import pytest
from allauth.mfa.models import Authenticator
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP
from django.core import mail as django_mail
from django.core.management import call_command
from django.test import Client
from standardwebhooks import Webhook as Verifier

from accounts.services import people
from jobs.mail import text_of
from jobs.models import Job, Mail
from jobs.runner import run_due
from members.models import Webhook
from members.services import webhooks
from operations.services import stored_secrets
from operations.services.backup.writing import write_backup
from operations.services.set_up import checklist
from tests import desk
from tests.accounts.authenticator import code

KEY, NEW_KEY, APP_KEY = "k" * 32, "n" * 32, "JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP"


@pytest.fixture
def enrol(manager, member, receiver):
    """Gives the secrets: the webhook's two, the authenticator's key and the seed of the recovery codes."""

    def enrol():
        webhook, old = webhooks.add(member, name="Back office", url=receiver.url)
        _, new = webhooks.rotate_secret(member, webhook, version=1)
        TOTP.activate(manager, APP_KEY)
        RecoveryCodes.activate(manager)
        return [old, new, APP_KEY]

    return enrol


def backup_text():
    write_backup(file := BytesIO())
    with zipfile.ZipFile(file) as archive:
        return "".join(archive.read(name).decode() for name in archive.namelist())


def signs_in(user, second_step=None):
    client = Client()
    client.post("/account/login/", {"login": user.email, "password": "correct horse battery"})
    if second_step:
        client.post("/account/two-step/authenticate/", {"code": second_step})
    return client.get("/account/").status_code == 200


def test_with_a_key_no_secret_is_stored_as_it_is_and_all_of_them_work(settings, enrol, manager, member, receiver):
    settings.ENCRYPTION_KEYS = [KEY]
    secrets = enrol()
    assert not re.search("|".join(map(re.escape, secrets)), backup_text())
    assert (signs_in(manager), signs_in(manager, code(APP_KEY))) == (False, True)
    webhooks.send_test(member, Webhook.objects.get())
    desk.work()
    (request,) = receiver.received
    assert all(Verifier(secret).verify(request.body, request.headers) for secret in secrets[:2])


def test_what_is_stored_is_encrypted_in_place_and_moves_to_a_new_key(settings, enrol, manager):
    secrets = enrol()
    recovery = Authenticator.objects.get(type="recovery_codes")
    secrets, codes = [*secrets, recovery.data["seed"]], recovery.wrap().get_unused_codes()
    assert all(secret in backup_text() for secret in secrets)
    settings.ENCRYPTION_KEYS = [KEY]
    assert not checklist()[-1].done
    call_command("migrate", verbosity=0)
    assert checklist()[-1].done
    assert not re.search("|".join(map(re.escape, secrets)), backup_text())

    settings.ENCRYPTION_KEYS = [NEW_KEY, KEY]
    stored_secrets.encrypt_all()
    settings.ENCRYPTION_KEYS = [NEW_KEY]
    assert Webhook.objects.get().secrets == [secrets[1], secrets[0]]
    assert signs_in(manager, codes[0])


@pytest.mark.parametrize("keys", [[], [NEW_KEY]])
def test_a_missing_key_lets_nobody_past_the_second_step_and_destroys_nothing(settings, enrol, manager, keys):
    settings.ENCRYPTION_KEYS = [KEY]
    enrol()
    settings.ENCRYPTION_KEYS = keys
    stored_secrets.encrypt_all()
    assert (stored_secrets.count_unreadable(), signs_in(manager, code(APP_KEY))) == (4, False)
    settings.ENCRYPTION_KEYS = [KEY]
    assert signs_in(manager, code(APP_KEY))


def test_restored_without_its_key_all_else_comes_back_and_those_concerned_are_named_and_told(
    settings, enrol, manager, approver, member, tmp_path, empty_desk
):
    settings.ENCRYPTION_KEYS = [KEY]
    enrol()
    call_command("backup", tmp_path / "desk.zip", stdout=StringIO())
    settings.ENCRYPTION_KEYS = []
    with empty_desk():
        call_command("restore", tmp_path / "desk.zip", stdout=(said := StringIO()))
        assert f"<{manager.email}> must set up two-step sign-in again." in said.getvalue()
        assert "Member Firm A must replace the secret of the webhook “Back office”" in said.getvalue()
        assert approver.email not in said.getvalue()
        assert (Authenticator.objects.count(), Webhook.objects.get().is_active) == (0, False)
        assert stored_secrets.count_unreadable() == 0
        desk.work()
    assert sorted(mail.to[0] for mail in django_mail.outbox) == [member.email, manager.email]


@pytest.mark.parametrize("by_the_first_release", [False, True])
def test_no_backup_holds_a_link_that_waits_to_be_mailed(administrator, manager, client, by_the_first_release):
    people.invite(administrator, email="new@exchange.example", name="New", roles=["approver"])
    client.post("/account/password/reset/", {"email": manager.email})
    if by_the_first_release:
        for mail in Mail.objects.all():
            Mail.objects.filter(pk=mail.pk).update(body=text_of(mail))
        stored_secrets.encrypt_all()
    backup = backup_text()
    desk.work()
    links = [re.search(r"http\S+", mail.body)[0] for mail in django_mail.outbox]
    assert [(link[-20:] in backup, Client().get(link, follow=True).status_code) for link in links] == [(False, 200)] * 2


def test_a_link_signed_by_a_former_secret_key_is_not_mailed(administrator, settings):
    people.invite(administrator, email="new@exchange.example", name="New", roles=["approver"])
    settings.SECRET_KEY = "another"
    run_due()
    assert "link is void" in Job.objects.failed().get().last_error
