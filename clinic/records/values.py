"""What the records hand out and take in: frozen, and checked again whenever one is saved."""

from datetime import UTC, date, datetime
from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from regrasp.clinic.records.text import storable
from regrasp.signals.errors import InputError


def _tidy(value: object) -> object:
    return storable(value).strip() if isinstance(value, str) else value


Line = Annotated[str, Field(max_length=200), BeforeValidator(_tidy)]
Text = Annotated[str, Field(max_length=20_000), BeforeValidator(_tidy)]


def now() -> datetime:
    return datetime.now(UTC)


def check_past(day: date, of_what: str) -> None:
    if not date(1900, 1, 1) <= day <= date.today():
        raise InputError(f"The date of {of_what} must lie between 1900 and today.")


class Value(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @classmethod
    def of(cls, **fields: Any) -> Self:
        """As the constructor, but a mistake is an InputError in plain words."""
        try:
            return cls.model_validate(fields)
        except ValidationError as failure:
            # The failure quotes what was typed, which must not reach a log.
            raise InputError(" ".join(map(_sentence, failure.errors()))) from None

    def but(self, **changes: Any) -> Self:
        """A copy with changes, checked to its depths, which `model_copy` is not."""
        return self.of(**self.model_copy(update=changes).model_dump(warnings=False))


def _sentence(error: Any) -> str:
    if error["type"] == "value_error":
        return str(error["ctx"]["error"])
    place = ", ".join(str(p + 1) if isinstance(p, int) else p for p in error["loc"])
    rule = error["msg"].removeprefix("Input ").removeprefix("String ")
    return f"{storable(place).replace('_', ' ').capitalize()}: {rule}."
