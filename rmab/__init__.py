"""Whom should a programme visit when it cannot visit everyone?

result = rmab.simulate({"domain": "maternal", "arms": 500, "budget": 100})
result.summary
"""

from rmab.analysis.exact import exact_indices
from rmab.analysis.result import Result, simulate
from rmab.model.errors import InputError

__all__ = ["InputError", "Result", "exact_indices", "simulate"]
