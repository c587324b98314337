"""The base class of logged events. Each app declares its own in its events.py."""

from dataclasses import dataclass, field, fields
from datetime import datetime
from typing import Any, ClassVar, dataclass_transform
from uuid import UUID

from counting.chain import timestamp
from listbuilder.core.texts import Text

KINDS: dict[str, type["Event"]] = {}


def private() -> Any:
    """Marks a field that holds a name or free text. The chain gets only a salted hash of it."""
    return field(metadata={"private": True})


@dataclass_transform(frozen_default=True)
@dataclass(frozen=True)
class Event:
    """Something that happened. Fields are ids, numbers, times and hashes, unless `private`.

    No field ever holds a ranking or a credential. `kind` is stored, so it must never change.
    `sentence` tells the event to a reader, with the fields as %(name)s.
    Every subclass is made a frozen dataclass.
    """

    kind: ClassVar[str]
    sentence: ClassVar[Text]

    def __init_subclass__(cls) -> None:
        if KINDS.setdefault(cls.kind, cls) is not cls:
            raise TypeError(f"Two events are of the kind {cls.kind}.")
        dataclass(frozen=True)(cls)

    def values(self, *, private: bool) -> dict[str, object]:
        return {
            item.name: _plain(getattr(self, item.name))
            for item in fields(self)
            if item.metadata.get("private", False) == private
        }


def _plain(value: object) -> object:
    """A value that both databases give back from JSON exactly as it was hashed."""
    match value:
        case None | int():
            return value
        case str() | UUID():
            return str(value)
        case datetime():
            return timestamp(value)
        case list() | tuple():
            return [_plain(item) for item in value]
    raise TypeError(f"An event cannot hold a {type(value).__name__}.")
