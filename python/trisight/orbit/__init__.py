"""An orbit: a state at an epoch, with its errors and the forces that move it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.arrays import Floats, julian_dates
from ..ephemeris._photometry import DEFAULT_G
from ..errors import InputError
from ..propagation import _paths
from ..sky._bodies import check_covered, checked_model, system
from ..twobody import Elements, to_elements
from . import _traits as traits
from ._parts import NonGravity, Samples, exactly

if TYPE_CHECKING:
    from ..ephemeris import Ephemeris
    from ..observations import Observations
    from ..residuals import Residuals

__all__ = ["NonGravity", "Orbit", "Samples", "ephemerides"]


@dataclass(frozen=True, eq=False, repr=False)
class Orbit:
    """A heliocentric ICRF `state`, in au and au/day, at `epoch`, a Julian date in TDB.

    An Orbit never changes; `dataclasses.replace` makes one that differs.
    """

    epoch: float
    state: Floats
    #: (6, 6), of the state. With `samples`, their second moments about the state.
    covariance: Floats | None = None
    #: "two-body", "planets" or "full".
    model: str = "planets"
    _: KW_ONLY
    object: str = ""
    nongrav: NonGravity | None = None
    #: For a short arc: the states that are possible, from which all errors are then taken.
    samples: Samples | None = None
    #: The absolute magnitude.
    h_mag: float | None = None
    g_slope: float = DEFAULT_G
    #: Only a comet has one. Its magnitude is H + 5 log10(distance) + 2.5 slope log10(r).
    comet_slope: float | None = None

    def __post_init__(self) -> None:
        own = vars(self)
        own["epoch"] = float(exactly(julian_dates(self.epoch, "epoch", "tdb"), "epoch", ()))
        own["state"] = exactly(self.state, "state", (6,))
        checked_model(self.model)
        if not self.state[:3].any():
            raise InputError("state is at the centre of the Sun: give it in au and au/day")
        if self.covariance is not None:
            own["covariance"] = exactly(self.covariance, "covariance", (6, 6))
            _check_covariance(own["covariance"])
        for name in ("h_mag", "g_slope", "comet_slope"):
            own[name] = None if own[name] is None else float(exactly(own[name], name, (), "mag"))
        for name, kind in (("nongrav", NonGravity), ("samples", Samples)):
            if not isinstance(own[name], kind | None):
                raise InputError(f"{name} must be a trisight.orbit.{kind.__name__} or None")

    @cached_property
    def elements(self) -> Elements:
        """The osculating heliocentric elements on the ecliptic of J2000."""
        return to_elements(self.state, self.epoch)

    @cached_property
    def sigmas(self) -> Elements | None:
        """The elements' one-sigma errors, if known; from samples, half of the middle 68%."""
        if self.samples is not None:
            return traits.sample_sigmas(self.state, self.samples.states, self.samples.weights)
        if self.covariance is None:
            return None
        return Elements(*traits.linear_sigmas(self.state[None], self.covariance[None])[0].tolist())

    @property
    def uncertainty_u(self) -> int | None:
        """The MPC's U, 0 (best) to 9. None for an unbound orbit or one without errors."""
        sigmas = self.sigmas
        return None if sigmas is None else traits.uncertainty_u(self.elements, sigmas)

    @property
    def earth_moid_au(self) -> float:
        """The least distance between the osculating orbit and the Earth's."""
        check_covered(self.epoch, "epoch")
        return system("planets").earth_moid(self.epoch, self.state.tolist())

    @property
    def orbit_class(self) -> str:
        """The kind of orbit, such as "Apollo", "main belt" or "Jupiter-family comet"."""
        return traits.orbit_class(self.elements, self.comet_slope is not None)

    @property
    def neo_probability(self) -> float:
        """The chance that the perihelion is within 1.3 au of the Sun."""
        if self.samples is not None:
            near = to_elements(self.samples.states, self.epoch).q_au < traits.NEO_PERIHELION_AU
            return min(1.0, float(self.samples.weights[near].sum()))
        margin, sigmas = traits.NEO_PERIHELION_AU - self.elements.q_au, self.sigmas
        if sigmas is None or not sigmas.q_au > 0:
            return float(margin > 0)
        return 0.5 * math.erfc(-margin / (sigmas.q_au * math.sqrt(2)))

    def at(self, jd_tdb: Any) -> Orbit:
        """This orbit at another epoch, with its errors. `ImpactError` if it hits a body."""
        from ..propagation import _carry

        date = exactly(julian_dates(jd_tdb, "jd_tdb", "tdb"), "jd_tdb", ()).reshape(1)
        if date[0] == self.epoch:
            return self
        linear = self.covariance is not None and self.samples is None
        table, impacts = _carry(np.array([self._row()]), date, self.model, linear)
        _paths.report(impacts, [self.object], "raise")
        changes: dict[str, Any] = {}
        if linear:
            changes = self._carried_errors(table[6:].reshape(6, 9))
        elif self.samples is not None:
            states = _carry(self._sample_rows(), date, self.model)[0].reshape(-1, 6)
            alive = ~np.isnan(states[:, 0])
            samples = Samples(states[alive], self.samples.weights[alive])
            offsets = samples.states - table
            moments = np.einsum("ni,nj,n->ij", offsets, offsets, samples.weights)
            changes = {"samples": samples, "covariance": (moments + moments.T) / 2}
        return replace(self, epoch=date[0], state=table[:6], **changes)

    def ephemeris(self, jd_utc: Any, site: Any = "500", *, on_impact: str = "raise") -> Ephemeris:
        """Where the object is seen at the dates `jd_utc`, and how sure that is.

        `site` is an MPC code, (longitude east, latitude, metres), or anything else that `sky.site`
        takes. A date beyond an impact raises `ImpactError`, or with ``on_impact="nan"`` warns.
        """
        return _ephemeris([self], jd_utc, site, None, on_impact, ())

    def residuals(self, obs: Observations | Any, *, debias: bool | None = None) -> Residuals:
        """Observations or a file, whatever their names, against this orbit as it stands."""
        from .._core.fit import residuals
        from ..formats import read_observations
        from ..observations._sightlines import sightlines
        from ..residuals import _COLUMNS, _from_table, _sightings

        if self.model != "two-body":
            check_covered(self.epoch, "epoch")
        lines = sightlines(read_observations(obs), debias, merge=True)
        table = residuals(system(self.model), self._row(), _sightings(lines))
        return _from_table(table.reshape(-1, _COLUMNS), lines.reasons)

    def __str__(self) -> str:
        from .._report.orbits import orbit_page

        return orbit_page(self).text()

    def _repr_html_(self) -> str:
        from .._report.orbits import orbit_page

        return orbit_page(self).html()

    def __repr__(self) -> str:
        name, elements = f" {self.object!r}" if self.object else "", self.elements
        shape = f"q {elements.q_au:.6g} au, e {elements.e:.6g}, i {elements.i_deg:.6g} deg"
        return f"<Orbit{name}: {shape}, epoch JD {self.epoch} TDB, {self.model} model>"

    def _row(self) -> list[float]:
        force = self.nongrav
        rest = [_paths.LAWS.index(force.law), force.a1, force.a2, force.a3] if force else [0.0] * 4
        return [self.epoch, *self.state.tolist(), *rest]

    def _sample_rows(self) -> Floats:
        states = self.state[None] if self.samples is None else self.samples.states
        rows = np.tile(self._row(), (len(states), 1))
        rows[:, 1:7] = states
        return rows

    def _joint(self) -> Floats:
        """The covariance of the state, A1, A2 and A3 together."""
        joint = np.zeros((9, 9))
        joint[:6, :6] = self.covariance
        if self.nongrav is not None and self.nongrav.covariance is not None:
            joint[6:], joint[:, 6:] = self.nongrav.covariance, self.nongrav.covariance.T
        return joint

    def _carried_errors(self, partials: Floats) -> dict[str, Any]:
        transition = np.vstack([partials, np.eye(9)[6:]])
        joint = transition @ self._joint() @ transition.T
        joint, force = (joint + joint.T) / 2, self.nongrav
        if force is not None and force.covariance is not None:
            force = replace(force, covariance=joint[6:])
        return {"covariance": joint[:6, :6], "nongrav": force}


def ephemerides(
    orbits: Iterable[Orbit],
    jd_utc: Any,
    site: Any = "500",
    *,
    threads: int | None = None,
    on_impact: str = "nan",
) -> Ephemeris:
    """Many orbits at many dates in one call: each column has the shape (orbits, dates).

    An orbit that hits a body is warned of, listed in `impacts`, and NaN from then on.
    """
    given: list[Orbit] = [orbits] if isinstance(orbits, Orbit) else list(orbits)
    for index, orbit in enumerate(given):
        if not isinstance(orbit, Orbit):
            raise InputError(
                f"orbits[{index}] is {type(orbit).__name__}, not an Orbit; from fits, take the "
                "orbit of each that has one"
            )
    return _ephemeris(given, jd_utc, site, threads, on_impact, (len(given),))


def _ephemeris(
    orbits: list[Orbit],
    jd_utc: Any,
    site: Any,
    threads: int | None,
    on_impact: str,
    shape: tuple[int, ...],
) -> Ephemeris:
    from ..ephemeris import _predict

    _paths.checked_on_impact(on_impact)
    found = _predict(orbits, jd_utc, site, threads, shape)
    impacts = [_paths.Impact(*impact) for impact in found.impacts]
    _paths.report(impacts, [orbit.object for orbit in orbits], on_impact)
    return found


def _check_covariance(covariance: Floats) -> None:
    variances = covariance.diagonal()
    sigmas = np.sqrt(np.abs(variances))
    bounds = np.outer(sigmas, sigmas)
    lopsided = np.abs(covariance / 2 - covariance.T / 2) > 0.5e-6 * bounds
    if variances.min() < 0 or lopsided.any() or (np.abs(covariance) / 1.001 > bounds).any():
        raise InputError(
            "covariance must be symmetric, with no negative variance and no correlation beyond 1"
        )
