"""Passwords for the Prefect servers that outagestats starts.

Any user of a computer can reach its loopback address. Whoever may call a Prefect server can add
steps to a deployment, and so run commands as the user who serves it.
"""

import secrets

from prefect.settings import get_current_settings
from pydantic import SecretStr


def new_password() -> str:
    """Make a random password, in Prefect's form of `user:password`."""
    return f"outagestats:{secrets.token_urlsafe(32)}"


def protect_temporary_server() -> None:
    """Give a password to the server that Prefect starts when a flow is called with none set up.

    That server serves the whole process, so the settings are changed in place, for every thread.
    Not the environment: other programs would inherit it, and send it to servers of their own.
    """
    settings = get_current_settings()
    client, server = settings.api, settings.server
    if client.url or client.key or server.api.auth_string:
        return
    password = client.auth_string or SecretStr(new_password())
    # Each level is assigned, as Prefect passes on only the settings that it sees were set.
    server.api = server.api.model_copy(update={"auth_string": password})
    settings.server = server
    settings.api = client.model_copy(update={"auth_string": password})
