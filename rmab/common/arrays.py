"""The array type used throughout. Docstrings give each array's axes."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
