"""A binary's orbit, from its position and velocity at one time."""

from __future__ import annotations

import math

import numpy as np

from ._arrays import Complexes, Reals
from ._backend import NotServed

# Kepler's equation is solved when Newton's step is this many radians, whose square is lost in rounding.
_LAST_STEP = 1e-8
_MOST_STEPS = 50


def on_the_sky(times: Reals, depth: float, velocity: tuple[float, float, float], axis: float) -> Complexes:
    """The separation, as a complex number that is 1 at time 0.

    depth     its third component then
    velocity  its rate of change then: along it, across it and in depth (Skowron et al. 2011, ApJ 738, 87)
    axis      the semimajor axis, over the true distance then: 1 for a circle, and above 1/2 for an ellipse
    """
    distance, speed = math.hypot(1, depth), math.hypot(*velocity)
    if not (axis > 0.5 and speed > 0):
        raise NotServed
    # The mean motion, by the vis-viva equation; and e cos E and e sin E at time 0.
    rate = speed / (distance * axis * math.sqrt(2 * axis - 1))
    outward = (velocity[0] + depth * velocity[2]) / distance
    eccentricity = complex(1 - 1 / axis, outward / (rate * distance * axis**2))
    turn = _eccentric_turn(rate * times, eccentricity)
    # Gauss's f and g (Danby 1988, Fundamentals of Celestial Mechanics).
    f, g = 1 - 2 * axis * np.sin(turn / 2) ** 2, times - (turn - np.sin(turn)) / rate
    separation: Complexes = f + g * complex(*velocity[:2])
    return separation


def _eccentric_turn(mean_turn: Reals, eccentricity: complex) -> Reals:
    """The change of the eccentric anomaly E since time 0, from that of the mean anomaly."""
    e, start = abs(eccentricity), math.atan2(eccentricity.imag, eccentricity.real)
    if e < np.finfo(float).eps:
        return mean_turn
    mean = mean_turn + (start - eccentricity.imag)
    # From Danby's first guess, it converges at any eccentricity.
    anomaly: Reals = mean + np.copysign(0.85 * e, np.sin(mean))
    for _ in range(_MOST_STEPS):
        step = (anomaly - e * np.sin(anomaly) - mean) / (1 - e * np.cos(anomaly))
        anomaly -= step
        if (abs(step) < _LAST_STEP).all():
            return anomaly - start
    raise NotServed
