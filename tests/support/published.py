"""One invented orbit as other programs would state it. Its numbers are worked out by SPICE."""

import json

import numpy as np
import spiceypy as spice

AU_KM, DAY_S = 149597870.7, 86400.0
GM = 2.9591220828411956e-4
EPOCH, MJD = 2460600.5, 60600.0
A, E, I, NODE, PERI, MEAN = 2.7, 0.1, 10.0, 80.0, 70.0, 60.0
N = float(np.degrees(np.sqrt(GM / A**3)))
Q, TP = A * (1 - E), EPOCH - MEAN / N


def state_of(a, e, i, node, peri, mean, gm=GM, frame="J2000"):
    """From ecliptic elements, in au and au/day."""
    ecliptic = spice.conics([a * (1 - e), e, *np.radians([i, node, peri, mean]), 0, gm], 0)
    return spice.sxform("ECLIPJ2000", frame, 0) @ ecliptic


STATE = state_of(A, E, I, NODE, PERI, MEAN)
ECLIPTIC = state_of(A, E, I, NODE, PERI, MEAN, frame="ECLIPJ2000")
IN_KM_S = np.repeat([AU_KM, AU_KM / DAY_S], 3)
ROW = f"{EPOCH:.9f} = A.D. 2024-Oct-17 00:00:00.0000 TDB\n"


def horizons(table, frame="Ecliptic of J2000.0", units="AU-D", centre="Sun (10)", legend=""):
    rule = "*" * 79 + "\n"
    return (
        f"{rule}Target body name: 12345 Simulia (2024 EA1)        {{source: JPL#1}}\n"
        f"Center body name: {centre}                        {{source: DE441}}\n"
        f"Center-site name: BODY CENTER\n{rule}Output units    : {units}\n"
        f"Output type     : GEOMETRIC states\nReference frame : {frame}\n{rule}"
        f"{HEAD}{rule}{legend}{rule}$$SOE\n{table}$$EOE\n{rule}"
    )


def labelled(state):
    x, y, z, vx, vy, vz = (f"{value: .15E}" for value in state)
    return f"{ROW} X ={x} Y ={y} Z ={z}\n VX={vx} VY={vy} VZ={vz}\n"


def listed(values, between=","):
    return between.join(repr(float(value)) for value in values)


HEAD = (
    "Initial IAU76/J2000 heliocentric ecliptic osculating elements (au, days, deg.):\n"
    f"  EPOCH=  {EPOCH} ! 2024-Oct-17.00 (TDB)         Residual RMS= .25\n"
    f"   EC= .1   QR= {Q}   TP= {TP}\n   OM= 80.   W=  70.   IN= 10.\n"
    "   H= 17.1                 G= .150                 B-V= n.a.\n"
)
_ELEMENTS = (
    f"{ROW} EC= 1.0E-01 QR= {Q * AU_KM:.15E} IN= 1.0E+01\n OM= 8.0E+01 W = 7.0E+01 Tp=  {TP}\n"
    f" N = {N / DAY_S:.15E} MA= 6.0E+01 TA= 7.0E+01\n"
)
_SINES = [f(np.radians(angle)) for angle in (NODE + PERI, NODE) for f in (np.sin, np.cos)]
EQUINOCTIAL = [A, *(np.array(_SINES) * np.repeat([E, np.tan(np.radians(I / 2))], 2)), 210.0]
OEF = "format  = 'OEF2.0'  ! file format\nrectype = '{}'\nrefsys  = {} J2000\nEND_OF_HEADER\n"
_EXTENDED = {"Number": "(12345)", "Name": "Simulia", "Principal_desig": "2024 EA1", "H": 17.1}
_EXTENDED |= {"Epoch": EPOCH, "M": MEAN, "Peri": PERI, "Node": NODE, "i": I, "e": E, "a": A}
_SBDB = {"e": E, "q": Q, "tp": TP, "om": NODE, "w": PERI, "i": I}
_SORCHA = "ObjID,FORMAT,{},epochMJD_TDB\n12345,{},{},60600.0\n"
_XYZ = "x,y,z,xdot,ydot,zdot"

#: Each holds the orbit, as that of (12345).
FILES = {
    "horizons head": "JPL/HORIZONS     12345 Simulia (2024 EA1)     2024-Oct-17 01:02:03\n" + HEAD,
    "horizons elements": horizons(_ELEMENTS + ROW.replace("600.5", "601.5"), units="KM-S, deg"),
    "horizons vectors": horizons(labelled(ECLIPTIC) + labelled(2 * ECLIPTIC)),
    "horizons equator": horizons(labelled(STATE * IN_KM_S), "ICRF", "KM-S"),
    "horizons commas": horizons(
        f"{EPOCH}, A.D. 2024-Oct-17 00:00:00.0000, {listed(ECLIPTIC)},\n",
        legend="  JDTDB,  Calendar Date (TDB),  X,  Y,  Z,  VX,  VY,  VZ,\n",
    ),
    "horizons bare": horizons(
        f"{ROW} {listed(ECLIPTIC[:3], ' ')}\n {listed(ECLIPTIC[3:], ' ')}\n",
        legend="JDTDB\n   X     Y     Z\n   VX    VY    VZ\n",
    ),
    "horizons sky": horizons(" 2024-Oct-17 00:00     14 21 35.88 -09 12 52.4\n"),
    "horizons api": json.dumps({"signature": {}, "result": horizons(labelled(ECLIPTIC))}),
    "sbdb json": json.dumps(
        {
            "object": {"fullname": "12345 Simulia (2024 EA1)"},
            "orbit": {
                "epoch": str(EPOCH),
                "elements": [{"name": key, "value": f"{x:.12f}"} for key, x in _SBDB.items()],
            },
        }
    ),
    "sbdb csv": "pdes,name,epoch_mjd,e,q,i,om,w,tp\n"
    + f"12345,Simulia,60600,.1,{Q},10,80,70,{TP}\n",
    "sbdb query": json.dumps(
        {
            "fields": ["full_name", "epoch", *_SBDB, "H"],
            "data": [[" 12345 Simulia (2024 EA1)", EPOCH, *map(str, _SBDB.values()), None]],
        }
    ),
    "orbfit equ": OEF.format("ML", "ECLM")
    + f"12345\n! Equinoctial\n EQU {listed(EQUINOCTIAL, ' ')}\n MJD 60600.0 TDB\n MAG 17.1 0.15\n",
    "orbfit com": OEF.format("ML", "ECLM")
    + f"12345\n COM {Q} 1.0D-01 10 80 70 {TP - 2400000.5}\n MJD 60600.0 TDB\n",
    "orbfit car": OEF.format("ML", "EQUM") + f"12345\n CAR {listed(STATE, ' ')}\n MJD 60600 TDB\n",
    "orbfit line": OEF.format("1L", "ECLM") + "'12345' 60600.0 2.7 0.1 10 80 70 60 17.1 0.15 0\n",
    "mpc extended": json.dumps(
        [_EXTENDED | {"Other_desigs": ["2010 AB"], "Tp": TP, "Perihelion_dist": Q}], indent=1
    ),
    "mpec": "Orbital elements:\n(12345) Simulia                    Earth MOID = 1.44 AU\n"
    "Epoch 2024 Oct. 17.0 TT = JDT 2460600.5                 MPC\n"
    "M  60.00000              (2000.0)            P               Q\n"
    "n   0.22215626     Peri.   70.00000     -0.85196613     -0.49459470\n"
    "a   2.7000000      Node    80.00000     +0.39109245     -0.81927103\n"
    "e   0.1000000      Incl.   10.00000     +0.34813851     -0.29012237\n"
    "P   4.44           H   17.1           G   0.15           U   5\n",
    "sorcha kep": _SORCHA.format("a,e,inc,node,argPeri,ma", "KEP", "2.7,0.1,10,80,70,60"),
    "sorcha com": _SORCHA.format(
        "q,e,inc,node,argPeri,t_p_MJD_TDB", "COM", f"{Q},0.1,10,80,70,{TP - 2400000.5}"
    ).replace(",", " "),
    "sorcha cart": _SORCHA.format(_XYZ, "CART", listed(ECLIPTIC)),
    "xephem": "# From a circular\n"
    "12345 Simulia|2024 EA1,e,10,80,70,2.7,0.2221563,0.1,60,10/17.0/2024,2000,H17.1,0.15\n",
}
