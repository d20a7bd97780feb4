"""The planetary equations of Lagrange and of Euler and Gauss (Subbotin, sections 8 and 9).

`evolve` takes an `Orbit` and planets by name. The rest is for any force and any central body: its
elements are arrays (..., 6) of an ellipse, with angles in radians. `form` names the set:

    "anomaly"       a, e, i, Ω, ω, M
    "longitude"     a, e, i, Ω, ϖ = Ω + ω, λ = ϖ + M
    "equinoctial"   a, e sin ϖ, e cos ϖ, tan(i/2) sin Ω, tan(i/2) cos Ω, λ: regular at e = 0, i = 0
    "retrograde"    the same with ϖ = ω - Ω and cot(i/2): regular at e = 0, i = π

Lengths and times are those of `gm`: au and days by default, and for astropy quantities. States,
forces and elements share one frame, whichever it is. `gm` defaults to the Sun's, but a disturbance
that describes the central body (`oblateness`, `rotating_field`) brings its own.
"""

from __future__ import annotations

from ._disturbance import Disturbance
from ._element_sets import convert, from_states, to_states, to_stw
from ._evolution import averaged_rates, integrate, j2_secular_rates
from ._rates import gauss_rates, lagrange_rates, partials, rates
from ._ready import oblateness, rotating_field, third_body
from ._real_orbits import evolve

__all__ = [
    "Disturbance",
    "averaged_rates",
    "convert",
    "evolve",
    "from_states",
    "gauss_rates",
    "integrate",
    "j2_secular_rates",
    "lagrange_rates",
    "oblateness",
    "partials",
    "rates",
    "rotating_field",
    "third_body",
    "to_states",
    "to_stw",
]
