"""Simulated orbits and fits, and ways to compare and write them."""

import io
from dataclasses import fields

import numpy as np
from hypothesis import strategies as st

import trisight as ts
from trisight.orbit import NonGravity, NuclearMagnitude, Samples
from trisight.residuals import Residuals

EPOCH = 2460800.5


def simulated(name="2025 AB1", epoch=EPOCH, q=2.1, e=0.2, i=11.0, days=-40.0, **others):
    """An orbit whose perihelion is `days` from its epoch."""
    angles = {
        "i_deg": i,
        "node_deg": others.pop("node", 80.0),
        "peri_deg": others.pop("peri", 70.0),
    }
    state = ts.twobody.from_elements({"q_au": q, "e": e, "tp_jd_tdb": days, **angles}, 0.0)
    return ts.Orbit(epoch, state, object=name, **others)


def joint_covariance(seed):
    """(9, 9), of a state and three accelerations."""
    scales = np.repeat([1e-6, 1e-8, 1e-11], 3)
    root = np.random.default_rng(seed).normal(size=(9, 9)) * scales[:, None]
    return (root @ root.T + (root @ root.T).T) / 2


def with_everything(name, seed=0, errors=True, force=True, cloud=True, **others):
    joint, state = joint_covariance(seed), simulated(**others).state
    rng = np.random.default_rng(seed)
    terms = rng.normal(size=3) * 1e-9
    law = ("marsden", "inverse-square")[seed % 2]
    return simulated(
        name,
        covariance=joint[:6, :6] if errors else None,
        nongrav=NonGravity(*terms, law, joint[6:] if errors else None) if force else None,
        samples=Samples(state + 1e-5 * rng.normal(size=(4, 6)), rng.random(4)) if cloud else None,
        **others,
    )


def orbits(names=st.text(max_size=12), cloud=st.booleans()):  # noqa: B008
    return st.builds(
        with_everything,
        names,
        seed=st.integers(0, 1000),
        errors=st.booleans(),
        force=st.booleans(),
        cloud=cloud,
        epoch=st.floats(2.2e6, 2.7e6),
        q=st.floats(0.01, 90),
        e=st.floats(0, 7) | st.just(1.0),
        i=st.floats(0, 180),
        days=st.floats(-3000, 3000),
        model=st.sampled_from(["two-body", "planets", "full"]),
        h_mag=st.none() | st.floats(-3, 35),
        g_slope=st.floats(-0.5, 1),
        comet_slope=st.none() | st.floats(0, 12),
    )


def as_fit(orbit, status="ok", alternatives=(), name=None):
    """A Fit of three observations, the last of them rejected, around `orbit` or None."""
    name = orbit.object if name is None else name
    days = EPOCH + np.array([-30.25, -2.25, 1.0])
    obs = ts.Observations(object=name, jd_utc=days, ra_deg=10.0, dec_deg=-5.0, site="012")
    misses = np.array([0.3, -0.3, 9.0]) * (1 if orbit else np.nan)
    used = np.array([True, True, False]) & (orbit is not None)
    residuals = Residuals(misses, -misses, used, misses**2, {})
    message = "simulated, and so; said" if orbit else "too few nights"
    model = orbit.model if orbit else "planets"
    return ts.Fit(name, status, message, model, orbit, list(alternatives), residuals, obs)


def bits(value):
    """All that an orbit holds, in a form that is equal only if every bit is."""
    if isinstance(value, ts.Orbit | NonGravity | Samples | NuclearMagnitude):
        return {field.name: bits(getattr(value, field.name)) for field in fields(value)}
    if value is None or isinstance(value, str):
        return value
    assert np.isfinite(value).all()
    return np.array(value).tobytes()


def written(items, format):
    file = io.StringIO()
    ts.write_orbits(items, file, format)
    return file.getvalue()


def read(text, *arguments, **keywords):
    file = io.StringIO(text) if isinstance(text, str) else io.BytesIO(text)
    return ts.read_orbits(file, *arguments, **keywords)
