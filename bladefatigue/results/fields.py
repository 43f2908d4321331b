"""What the stored records share: a field that carries its unit into the file."""

from dataclasses import field
from typing import Any

Texts = tuple[str, ...]
RESPONSE = "Pa, or 1 where the diagram is in strain"


def unit(name: str, **default: Any) -> Any:
    """A field in these units. One that an earlier format lacks needs a `default` or a `default_factory`."""
    return field(metadata={"units": name}, **default)
