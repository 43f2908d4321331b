"""Typed YAML input: the base model, field types with units, and messages that give the line."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, TypeAdapter, ValidationError, model_validator
from pydantic_core import ErrorDetails

from bladefatigue.common.errors import InputError, suggest
from bladefatigue.common.units import parse_quantity, shown
from bladefatigue.common.yamlfile import Place

T = TypeVar("T")


def quantity(kind: str) -> BeforeValidator:
    """For `Annotated[float, quantity("length")]`, with a kind from `units.UNITS`."""
    return BeforeValidator(partial(parse_quantity, kind=kind))


def _whole(value: object) -> int:
    number = parse_quantity(value, "number")
    if number != int(number):
        raise ValueError(f"found {shown(value)}. Write a whole number")
    return int(number)


Number = Annotated[float, quantity("number")]
Fraction = Annotated[float, quantity("fraction"), Field(ge=0, le=1)]
Length = Annotated[float, quantity("length")]
Time = Annotated[float, quantity("time")]
Angle = Annotated[float, quantity("angle")]  # degrees
Speed = Annotated[float, quantity("speed")]
Stress = Annotated[float, quantity("stress")]
Density = Annotated[float, quantity("density")]
Whole = Annotated[int, BeforeValidator(_whole)]
Positive = Annotated[T, Field(gt=0)]  # Positive[Length]
NotNegative = Annotated[T, Field(ge=0)]


def _words(annotation: Any) -> list[str]:
    """The words of a Literal, or of an optional Literal."""
    options = [annotation, *get_args(annotation)]
    return [word for o in options if get_origin(o) is Literal for word in get_args(o) if isinstance(word, str)]


class Model(BaseModel):
    """A mapping in an input file. Keys and fixed words are taken in any letter case; an unknown key is an error.

    A value with several forms is one model whose `shorthand` turns the short forms into the mapping, since the
    errors of a union of models cannot be read.
    """

    model_config = ConfigDict(frozen=True, extra="allow", coerce_numbers_to_str=True, defer_build=True)

    @classmethod
    def shorthand(cls, written: Any) -> Any:
        return written

    @model_validator(mode="wrap")
    @classmethod
    def _read_keys(cls, written: Any, validate: Callable[[Any], Any]) -> Any:
        data = written if isinstance(written, cls) else cls.shorthand(written)
        if not isinstance(data, dict):
            return validate(data)
        fields = {field.alias or name: field for name, field in cls.model_fields.items()}
        by_lower = {name.lower(): name for name in fields}
        known: dict[str, Any] = {}
        errors: list[Any] = []
        offered = set()
        for key, value in data.items():
            name = key if key in fields else by_lower.get(str(key).lower())
            if name is None or name in known:
                reason = f"the key '{name}' stands twice. Remove one" if name else _unknown(str(key), value, fields)
                offered |= {(field,) for field in fields if reason.endswith(f"'{field}'?")}
                errors.append({"type": "value_error", "loc": (str(key),), "input": value, "ctx": {"error": reason}})
                continue
            words = _words(fields[name].annotation) if isinstance(value, str) else []
            known[name] = next((word for word in words if word.lower() == value.lower()), value)
        try:
            model = validate(known)
        except ValidationError as error:
            if not errors:
                raise
            # A misspelt key is one mistake, not also a missing key or a broken rule of the whole mapping.
            errors += [e for e in error.errors() if e["loc"] and not (e["type"] == "missing" and e["loc"] in offered)]
        if errors:
            raise ValidationError.from_exception_data(cls.__name__, errors)
        return model


def one_of(block: Model, *keys: str, optional: bool = False) -> str:
    """The one of `keys` that the block has, or "" if none is needed. For validators: raises ValueError."""
    given = [key for key in keys if getattr(block, key) is not None]
    if len(given) > 1:
        raise ValueError(f"found {' and '.join(given)} together. Keep one of them")
    if not given and not optional:
        raise ValueError(f"a key is missing. Give one of the keys {', '.join(keys)}")
    return given[0] if given else ""


def _unknown(key: str, value: Any, fields: Mapping[str, Any]) -> str:
    if value is None and key[:1].isdigit():
        return f"'{key}' looks like the rest of a number with a comma in it. Write a decimal point"
    return f"unknown key '{key}'. {suggest(key, fields)}"


_EXPECTED = {
    "model_type": "a mapping of keys and values",
    "dict_type": "a mapping of keys and values",
    "list_type": "a list",
    "tuple_type": "a list",
    "string_type": "text",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
    "literal_error": "{expected}",
    "greater_than": "a value above {gt}",
    "greater_than_equal": "a value of at least {ge}",
    "less_than": "a value below {lt}",
    "less_than_equal": "a value of at most {le}",
    "too_short": "at least {min_length} item(s)",
    "too_long": "at most {max_length} item(s)",
}


def _message(error: ErrorDetails, place: Place) -> str:
    keys, context = error["loc"], error.get("ctx", {})
    if error["type"] == "missing":
        what = f"item {keys[-1] + 1}" if isinstance(keys[-1], int) else f"the key '{keys[-1]}'"
        return f"{place.at(*keys[:-1])}: {what} is missing. Add it."
    if error["type"] == "value_error":
        text = str(context["error"])
    elif error["type"] in _EXPECTED:
        text = f"found {shown(error['input'])}. Write {_EXPECTED[error['type']].format(**context)}"
    else:
        text = f"found {shown(error['input'])}. {error['msg']}"
    return f"{place.at(*keys)}: {text}{'' if text.endswith(('.', '?')) else '.'}"


_adapter: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)


def validate(kind: type[T], data: Any, place: Place) -> T:
    """`data` from `read_yaml` as a `kind`, or an InputError with every problem and its line."""
    try:
        return _adapter(kind).validate_python(data)
    except ValidationError as error:
        raise InputError(*(_message(details, place) for details in error.errors())) from None
