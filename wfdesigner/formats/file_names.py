"""What Windows allows in a file's name. Other systems allow all that it does."""

import re

_FORBIDDEN = re.compile(r'[\\/:*?"<>|\x00-\x1f]')
_DEVICE = re.compile(r"(con|prn|aux|nul|com[1-9]|lpt[1-9]) *(?=\.|$)", re.IGNORECASE)


def allowed_name(text: str) -> str:
    """The text, changed just enough to name a file on any system."""
    name = _FORBIDDEN.sub("-", text)
    return f"_{name}" if _DEVICE.match(name) else name


def windows_objection(name: str) -> str | None:
    """Windows itself may raise none: after a colon it writes a hidden part of another file."""
    if forbidden := _FORBIDDEN.search(name):
        return f"Windows allows no {forbidden[0]!r} in a name"
    if device := _DEVICE.match(name):
        return f'Windows keeps the name "{device[1]}" for a device'
    return None
