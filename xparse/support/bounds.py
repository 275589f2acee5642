"""The ranges that settings must lie in, as annotations that pydantic checks."""

from typing import Annotated

from annotated_types import Ge, Gt, Interval

Count = Annotated[int, Gt(0)]
Natural = Annotated[int, Ge(0)]
Positive = Annotated[float, Interval(gt=0, lt=float("inf"))]
NotNegative = Annotated[float, Ge(0)]
Rate = Annotated[float, Interval(ge=0, lt=1)]
Share = Annotated[float, Interval(gt=0, le=1)]
