"""Every known function, by the name that its calls have in a term."""

from derivations.functions import circular, error_functions, exponential, gamma, hyperbolic, piecewise
from derivations.functions.entries import Function

_TOPICS = (circular, hyperbolic, exponential, piecewise, gamma, error_functions)

FUNCTIONS: dict[str, Function] = {
    function.name: function for topic in _TOPICS for entry in topic.ENTRIES for function in entry.with_branches()
}
