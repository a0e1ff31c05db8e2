"""The Settings screen: the distributor, the signers, the language, and what the verdicts use."""

from typing import Any

from starlette.responses import Response

from outagestats.common.errors import OutagestatsError
from outagestats.language import Message
from outagestats.settings import read_settings
from outagestats.workbench.files.toml_editing import EditableToml, editable_settings
from outagestats.workbench.files.typed_numbers import as_typed, read_typed_number
from outagestats.workbench.visit import Visit, route

# The keys that the screen has, by section. terms.toml has their labels, under [setting].
_KEYS = {
    "reports": (
        *("distributor", "language", "preparer_name", "preparer_title"),
        *("signer_name", "signer_title"),
    ),
    "history": ("first_month", "last_month"),
    "network": ("installed_kva", "customers"),
}


def show_settings(visit: Visit, error: OutagestatsError | None = None) -> Response:
    """Show the settings as the file has them, wrong ones too, so that they can be mended."""
    settings = editable_settings(visit.workspace)
    try:
        read_settings(visit.workspace)
    except OutagestatsError as refusal:
        error = error or refusal
    values = {key: _shown(settings, section, key) for section in _KEYS for key in _KEYS[section]}
    return visit.page(
        "settings.html", error, values=values, seen=settings.version, path=settings.path
    )


def _shown(settings: EditableToml[Any], section: str, key: str) -> str:
    value = settings.document.unwrap().get(section, {}).get(key, "")
    return as_typed(value) if type(value) in (int, float) else str(value)


def whole_if_it_is(number: float | None) -> float | None:
    """Return 6 for 6.0, as a person would write it in TOML, and as a count must be."""
    return int(number) if number is not None and number.is_integer() else number


def save_settings(visit: Visit) -> Response:
    """Write the keys of the form. An empty field leaves its key to the default."""
    try:
        with visit.session.editing(visit.workspace):
            settings = editable_settings(visit.workspace)
            for section, keys in _KEYS.items():
                sent = [key for key in keys if key in visit.form]
                settings.set_keys(section, {key: _typed(visit, section, key) for key in sent})
            settings.save(visit.text("seen"))
    except OutagestatsError as error:
        return show_settings(visit, error)
    return visit.saved(Message("The settings are saved."), "/settings")


def _typed(visit: Visit, section: str, key: str) -> object:
    if section == "network":
        return whole_if_it_is(
            read_typed_number(visit.text(key), Message("{key:@setting}", key=key))
        )
    return visit.text(key) or None


ROUTES = [
    route("GET", "/settings", show_settings, "settings", "workspace"),
    route("POST", "/settings", save_settings, "settings", "workspace"),
]
