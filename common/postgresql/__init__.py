from django.conf import settings


def limits(wait_seconds: float, *, local: bool) -> str:
    """A SELECT list by which the server gives up a wait for a lock, and ends a frozen client.

    It holds for the transaction if `local`, and else for the connection.
    """
    wait, frozen = (min(round(each * 1000) or 1, 2**31 - 1) for each in (wait_seconds, settings.FROZEN_SECONDS))
    # A client that freezes while it is being sent rows is not idle, so only TCP can end it.
    values = {"lock_timeout": wait, "idle_in_transaction_session_timeout": frozen, "tcp_user_timeout": frozen}
    return ", ".join(f"set_config('{name}', '{value}', {local})" for name, value in values.items())
