"""`[birth_order]`."""

from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from fertreport.settings.base import InputPath, OneOrMany, Settings

MODELS = ("auto", "wald", "pk1", "gamma", "beta", "observed")


class BirthOrderSettings(Settings):
    # One name for all orders, or a name for some orders by number. A list names orders 1, 2, and so on.
    model: str | dict[str, str] = "auto"
    also_fit: Annotated[tuple[Literal["gamma", "beta"], ...], OneOrMany] = ()
    age_offset: float = Field(default=0.5, ge=0, le=1)
    # None is 6 for a survey, and every closed order of a table.
    orders: int | None = Field(default=None, ge=1, le=12)
    min_age: int = Field(default=43, ge=15, le=100)
    year: int | None = None
    tempo: bool = False
    exposures: InputPath | None = None

    @field_validator("model", mode="before")
    @classmethod
    def _known_models(cls, value: Any) -> Any:
        if isinstance(value, list | tuple):
            value = dict(enumerate(value, 1))
        if any(name not in MODELS for name in (value.values() if isinstance(value, dict) else [value])):
            raise ValueError(f"choose from {', '.join(MODELS)}, or give a list with one for each order")
        if not isinstance(value, dict):
            return value
        if not all(str(order).isdecimal() and int(order) > 0 for order in value):
            raise ValueError('name the orders by their numbers, as in { 1 = "pk1", 2 = "wald" }')
        return {str(int(order)): name for order, name in value.items()}

    def model_of(self, order: int) -> str:
        return self.model if isinstance(self.model, str) else self.model.get(str(order), "auto")
