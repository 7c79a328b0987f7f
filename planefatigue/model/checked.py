"""The base of every model object: frozen, and refused with one plain message when wrong."""

from inspect import Parameter, Signature
from types import NoneType, UnionType
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, Union, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from planefatigue.base import limits
from planefatigue.base.errors import InputError, choose_from

if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass as _ModelType
else:
    _ModelType = type(BaseModel)


def _no_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("give a number, not true or false.")
    return value


Number = Annotated[
    float,
    Field(allow_inf_nan=False, gt=-limits.MAGNITUDE, lt=limits.MAGNITUDE),
    BeforeValidator(_no_flag),
]
Positive = Annotated[
    float, Field(allow_inf_nan=False, gt=0, lt=limits.MAGNITUDE), BeforeValidator(_no_flag)
]
NotNegative = Annotated[
    float, Field(allow_inf_nan=False, ge=0, lt=limits.MAGNITUDE), BeforeValidator(_no_flag)
]
Point = tuple[Number, Number]
Name = Annotated[str, Field(min_length=1, max_length=200)]


def _readable(kind: Any) -> str:
    """Write a field's type without its constraints and module names."""
    origin = get_origin(kind)
    parts = get_args(kind)
    if origin is Annotated:
        return _readable(parts[0])
    if origin in (Union, UnionType):
        return " | ".join(map(_readable, parts))
    if origin is Literal:
        return " | ".join(map(repr, parts))
    if parts:
        return f"{origin.__name__}[{', '.join(map(_readable, parts))}]"
    return {NoneType: "None", Ellipsis: "..."}.get(kind) or str(kind.__name__)


class _Unquoted(str):
    """A type that `help()` prints without quotes."""

    __repr__ = str.__str__


class _WithSignature(_ModelType):
    """A metaclass that makes `help()` and editors show a class's keys, and not `**values`."""

    @property
    def __signature__(cls: Any) -> Signature:
        parameters = [
            Parameter(
                name,
                Parameter.KEYWORD_ONLY,
                default=Parameter.empty if field.is_required() else field.default,
                annotation=_Unquoted(_readable(field.annotation)),
            )
            for name, field in cls.model_fields.items()
        ]
        return Signature(parameters)

    @__signature__.setter
    def __signature__(cls, _: object) -> None:
        """Ignore the signature that pydantic sets, which lists every constraint."""


class Checked(BaseModel, metaclass=_WithSignature):
    """A frozen object that takes keyword arguments. An `InputError` names any wrong key."""

    model_config = ConfigDict(frozen=True, extra="forbid", populate_by_name=True, defer_build=True)

    def __init__(self, /, **values: Any) -> None:
        try:
            super().__init__(**values)
        except ValidationError as error:
            raise InputError(self._explain(error)) from None

    @classmethod
    def from_record(cls, values: dict[str, Any]) -> Self:
        """Build and check an object from the keys of a file."""
        return cls(**values)

    @classmethod
    def or_default(cls, value: Self | None) -> Self:
        """Return an optional argument, or the defaults for None. Refuse another class."""
        if value is not None and not isinstance(value, cls):
            raise InputError(
                f"a {type(value).__name__} is not {cls.__name__}. Give {cls.__name__}(...)."
            )
        return value or cls()

    def replace(self, **changes: Any) -> Self:
        """Make a copy with some values changed, and check it like a new object.

        Args:
            **changes: The new values, with the names and units of the class's arguments.

        Returns:
            The copy. The original is unchanged.

        Raises:
            InputError: A key is unknown, or the new values are not valid.
        """
        present = {
            name: getattr(self, name)
            for name, field in type(self).model_fields.items()
            if self.is_given(name) or getattr(self, name) is not field.default
        }
        return type(self)(**present | changes)

    def is_given(self, key: str) -> bool:
        """Tell whether a value was given for a key, even if it is the default."""
        return key in self.model_fields_set

    @classmethod
    def _explain(cls, error: ValidationError) -> str:
        """Turn pydantic's list of errors into one plain message."""
        # A misspelt key also leaves the right one missing; the misspelling is the cause.
        problem = min(error.errors(), key=lambda e: e["type"] != "extra_forbidden")
        place = problem["loc"]
        key = " ".join(f"item {p + 1}" if isinstance(p, int) else p for p in place)
        if problem["type"] == "extra_forbidden":
            known = [field.alias or name for name, field in cls.model_fields.items()]
            return f"unknown key '{key}'. {choose_from(key, known)}"
        if problem["type"] == "missing":
            return f"'{key}' is missing. Add it."
        if problem["type"] == "value_error":
            reason = str(problem["ctx"]["error"])
            return f"{key}: {reason}" if key else reason
        wanted = problem["msg"].replace("Input should", "It should").replace("Tuple", "The list")
        wanted = wanted.replace("valid tuple", "list in [ ]").replace(" after validation", "")
        return f"'{key}' is {repr(problem['input'])[:60]}. {wanted}."


def check_keys(values: dict[str, Any], known: set[str]) -> None:
    """Refuse a key that is not known, suggesting the near one."""
    for key in values:
        if key not in known:
            raise InputError(f"unknown key '{key}'. {choose_from(key, sorted(known))}")
