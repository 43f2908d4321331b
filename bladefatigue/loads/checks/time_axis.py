"""A time axis that does not fit the rotor or a blade's cycles. The life is in proportion to the record's duration."""

import math

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import Note, doubt, warning

TURN = 2 * math.pi
IDLING_SPEED = TURN / 60  # rad/s: 1 rpm
SAME_RATE = 1.2  # the factor within which the azimuth must follow the rotor speed
SWINGS_PER_TURN = 0.6  # gravity swings a blade once a revolution, so fewer swings than this cannot be
SLOWEST_SWING = 0.03  # Hz: under 2 rpm, where the largest rotors produce at 4 or 5
FASTEST_SWING = 500.0  # Hz
LONGEST_STEP = 3.0  # s; no blade's cycles can be followed with more
SAMPLES_PER_TURN = 12  # with fewer, the peaks of even the once-a-revolution cycle are missed by over 1 % on average
SLOWEST_ROTOR = 5 * TURN / 60  # rad/s, for a record that does not give its own speed
LONG_RECORD = 20.0  # s, likewise
GAP_STEPS = 10
GAP_SHARE = 0.05  # of the duration

_CURE = "Check the time's unit. A table gives it in the heading, as in `Time [ms]`, or the job as `time_channel`."


def _wrapped(angle: Floats) -> Floats:
    return np.asarray(angle - TURN * np.rint(angle / TURN))


def _azimuth_misfit(steps: Floats, azimuth: Floats | None, speed: Floats | None) -> float | None:
    """How many times further the rotor speed turns the rotor than the azimuth does. None if the two agree."""
    if azimuth is None or speed is None:
        return None
    turned, expected = _wrapped(np.diff(azimuth)), steps * (speed[1:] + speed[:-1]) / 2
    if not (total := abs(float(turned.sum()))) or 1 / SAME_RATE < abs(expected.sum()) / total < SAME_RATE:
        return None
    # Samples over half a turn apart hide whole turns, but then still agree in what is left.
    left = min(np.abs(_wrapped(turned - sign * expected)).mean() for sign in (1, -1))
    return None if left < 0.1 * min(np.abs(expected).mean(), 1) else abs(float(expected.sum())) / total


def swing_rate(moments: Floats, duration: float) -> float:
    """How often (Hz) the livelier of the moments (2, samples) swings about its mean, by Rice's formula.

    That is the deviation of its rate of change over its own, divided by 2π. Noise can only raise it.
    It is NaN if both are flat.
    """
    means = moments.mean(axis=1, keepdims=True)
    changes, spreads = (np.sqrt(np.einsum("ij,ij->i", one, one)) for one in (np.diff(moments), moments - means))
    rates = [
        change / spread
        for change, spread, mean in zip(changes, spreads, means, strict=True)
        if spread > 1e-6 * abs(mean)
    ]
    return float(max(rates, default=math.nan)) * (moments.shape[1] - 1) / (TURN * duration)


def _slower_line(edge: Floats, step: float, speed: Floats) -> float | None:
    """The frequency (Hz) of a swing that rules the edge moment like gravity, but is slower than the rotor."""
    edge = edge[: 1 << (len(edge).bit_length() - 1)]  # a power of two transforms fastest
    power = np.abs(np.fft.rfft(edge - edge.mean())) ** 2
    peak, slowest = int(power.argmax()), float(np.abs(speed).min()) / TURN * step * len(edge)  # in cycles
    if not 5 <= peak < slowest / SAME_RATE:
        return None
    is_line = power[round(peak / SAME_RATE) : round(peak * SAME_RATE) + 1].sum() > 0.8 * power.sum()
    return peak / (step * len(edge)) if is_line else None


def _cycle_notes(moments: Floats, duration: float, speed: float | None, rotor_speed: Floats | None) -> list[Note]:
    rate, step = swing_rate(moments, duration), duration / (moments.shape[1] - 1)
    slow = None if rotor_speed is None or is_coarse(step / 4, speed) else _slower_line(moments[0], step, rotor_speed)
    is_resolved = rate * step < 0.15  # or else the samples are too few to count the swings
    if speed and is_resolved and speed * duration > 3 * TURN and (slow or rate < SWINGS_PER_TURN * speed / TURN):
        text = f"The rotor turns about {speed / TURN / (slow or rate):.2g} times for each swing of the blade's moments"
        return [doubt("time_axis", f"{text}, though gravity swings them once a turn. {_CURE}")]
    if (rate < SLOWEST_SWING and rate * duration > 2) or rate > FASTEST_SWING:
        text = f"The blade's moments swing about once in {float(f'{1 / rate:.1g}'):g} s, which no producing blade's do"
        return [doubt("time_axis", f"{text}. {_CURE}")]
    return []


def mean_speed(time: Floats, azimuth: Floats | None, rotor_speed: Floats | None) -> float | None:
    """The rotor's mean speed (rad/s), from either channel. None without them."""
    if rotor_speed is not None:
        return abs(float(rotor_speed.mean()))
    return None if azimuth is None else abs(float(_wrapped(np.diff(azimuth)).sum() / (time[-1] - time[0])))


def is_long(time: Floats, azimuth: Floats | None, rotor_speed: Floats | None) -> bool:
    """Whether the record has revolutions enough for gravity to average out."""
    speed = mean_speed(time, azimuth, rotor_speed)
    return bool(time[-1] - time[0] > LONG_RECORD if speed is None else speed * (time[-1] - time[0]) > 3 * TURN)


def is_coarse(step: float, speed: float | None) -> bool:
    """Whether samples `step` (s) apart miss the peaks of a rotor that turns at `speed` (rad/s)."""
    return step * (SLOWEST_ROTOR if speed is None else speed) * SAMPLES_PER_TURN > TURN * (1 + 1e-6)


def _gap_notes(steps: Floats) -> list[Note]:
    if steps.max() <= 2 * steps.min():
        return []
    share = steps[steps > GAP_STEPS * np.median(steps[steps > 0])].sum() / steps.sum()
    text = "The time has a gap of many steps. It counts as time without cycles, which lengthens the life"
    if share > GAP_SHARE:
        return [doubt("time_axis", f"{text}: gaps are {100 * share:.0f} % of the record. Split the file there.")]
    return [warning(f"{text}.")] if share else []


def time_notes(time: Floats, azimuth: Floats | None, rotor_speed: Floats | None, moments: Floats | None) -> list[Note]:
    """`moments` are Mx and My (2, samples) of a producing blade, and None for any other record."""
    steps, duration = np.diff(time), float(time[-1] - time[0])
    step, speed = duration / len(steps), mean_speed(time, azimuth, rotor_speed)
    if gaps := _gap_notes(steps):
        return gaps
    turning = speed is not None and speed > IDLING_SPEED
    if turning and (ratio := _azimuth_misfit(steps, azimuth, rotor_speed)):
        text = f"By its speed and the time, the rotor turns {float(f'{ratio:.2g}'):g} times as far as by its azimuth"
        return [doubt("time_axis", f"{text}, so the life may be wrong by that factor. {_CURE}")]
    if step > LONGEST_STEP:
        return [doubt("time_axis", f"The samples are {step:.3g} s apart, too far to follow a blade's cycles. {_CURE}")]
    if moments is None:
        return []
    if notes := _cycle_notes(moments, duration, speed if turning else None, rotor_speed):
        return notes
    text = (
        f"The samples are {step:.3g} s apart, under {SAMPLES_PER_TURN} to a revolution, so they miss peaks and cycles"
    )
    return [doubt("thinned_loads", f"{text}. Write the loads more often.")] if is_coarse(step, speed) else []
