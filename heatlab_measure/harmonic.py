"""The wave in one sensor's trace, by least squares, with an honest error.

Time is counted in periods of the heater, and is called `cycles`. With φ = 2π·cycles, the
trace is taken to be

    u = p·cos φ − q·sin φ  +  overtones, in 2φ, 3φ, …  +  a slow drift  +  noise.

The first two terms are the wave. They equal Re((p + iq)·exp(iφ)), so the complex number
p + iq holds both its amplitude and its phase. The overtones come from a heater that is just
switched on and off. The drift, a polynomial, is the bar warming up. We want neither, but
fitting them keeps them out of the wave and out of the noise.

What the fit leaves over, the residual, tells how noisy the trace is and whether the period
was right.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import legvander

_BINS_PER_PERIOD = 200  # Finer sampling is averaged, which keeps a long recording cheap.
_EDGE = 1e-6  # Of a bin. A time on an edge goes into the later bin, however it was rounded.

_PHASE_SLOTS = 40  # Samples within the same 40th of a turn count as one phase.
_FEWEST_PHASES = 3  # A mean, an amplitude and a phase are three unknowns.
_SHORTEST_SPAN = 1.5  # In periods. Over less, the drift could pass for the wave.
_FEWEST_SPARE_SAMPLES = 3  # Beyond one for each unknown. The noise is judged from these.

_PHASES_PER_HARMONIC = 4  # Twice as many as its two unknowns need.
_MOST_HARMONICS = 9  # Higher ones are small at the heater, and fade fastest along the bar.
_LEAST_DRIFT_DEGREE = 3  # A cubic can follow the first warming up.
_PERIODS_PER_DRIFT_DEGREE = 2  # So that the drift stays too stiff to follow the wave.
_MOST_DRIFT_DEGREE = 20  # Which keeps a long recording cheap.

_BLOCKS_PER_PERIOD = 4  # A mean over a quarter period keeps the noise that is like the wave.
_LEAST_FREE_SHARE = 0.25  # Of the blocks, so that a short recording is not left with none.
_WIDENING = 4  # A variance from n blocks is unsure, so it is widened by a factor of 1 + 4/n.

_ROUNDING = 1e-12  # As a share of the readings: even perfect data have this error.
_TINY = 1e-300  # Stands in for a divisor of zero, which a constant trace gives.


@dataclass(frozen=True)
class Harmonic:
    """The wave in a trace, and how far to trust it."""

    wave: complex  # p + iq, or amplitude·exp(i·phase).
    error: float  # The standard error of p, and of q.
    share: float  # How much of the trace's swing, drift and fast noise aside, is this wave.
    scatter: float  # The root-mean-square residual.
    wanders: bool  # Whether the residual is slow, as weather is, and not white noise.
    detuning: float  # The relative amount by which the true frequency seems higher.
    detuning_error: float


class Bins(NamedTuple):
    """For each bin of time that holds any samples: how many, their mean time and mean value."""

    counts: np.ndarray
    cycles: np.ndarray
    means: np.ndarray


class _Noise(NamedTuple):
    """What the residual says of the noise. `scatter` and `wanders` are as in `Harmonic`."""

    scatter: float
    wanders: bool
    size: float  # The standard deviation of white noise that would disturb the wave as much.
    slow_variance: float  # The mean square of the residual, once its fast part is averaged out.


def fit_harmonic(cycles: np.ndarray, u: np.ndarray) -> Harmonic | None:
    """Fit a trace, in which NaN is a missing value. None if its samples cannot fix the wave."""
    known = np.isfinite(u)
    _, cycles, u = averaged(cycles[known], u[known], _BINS_PER_PERIOD)
    phases = _count_phases(cycles)
    if phases < _FEWEST_PHASES or np.ptp(cycles) < _SHORTEST_SPAN:
        return None

    # The model is u = terms @ coefficients, with a row for each sample and a column per term.
    periodic, drift = _periodic_terms(cycles, phases), _drift_terms(cycles)
    terms = np.hstack([periodic, drift])
    spare_samples = len(u) - terms.shape[1] - 1  # The detuning is one more unknown.
    if spare_samples < _FEWEST_SPARE_SAMPLES:
        return None
    least_squares = np.linalg.pinv(terms)  # The matrix that takes data to their coefficients.
    coefficients = least_squares @ (u - u.mean())
    residual = u - u.mean() - terms @ coefficients
    p, q = coefficients[:2]
    wave, overtones = complex(p, q), coefficients[2 : periodic.shape[1]]

    # A wrong period leaves a known pattern in the residual. How much of it is there?
    creep = _creep(cycles, wave)
    creep -= terms @ (least_squares @ creep)  # The fit has already taken up this part.
    creep_squared = max(creep @ creep, _TINY)
    detuning = creep @ residual / creep_squared
    residual -= detuning * creep

    # p and q are weighted sums of the samples, so the same weights carry the noise into them.
    noise = _noise(cycles, residual, spare_samples, drift_terms=drift.shape[1])
    error_per_noise = np.sqrt(np.sum(least_squares[:2] ** 2) / 2)
    # The swing is a sum of squared amplitudes; a sine's is twice its variance.
    swing = abs(wave) ** 2 + overtones @ overtones + 2 * noise.slow_variance
    return Harmonic(
        wave=wave,
        error=noise.size * error_per_noise + _ROUNDING * np.abs(u).max(),
        share=abs(wave) ** 2 / max(swing, _TINY),
        scatter=noise.scatter,
        wanders=noise.wanders,
        detuning=detuning,
        detuning_error=noise.size / np.sqrt(creep_squared),
    )


def averaged(cycles: np.ndarray, u: np.ndarray, bins_per_period: int) -> Bins:
    """Cut time into equal bins, and average the samples in each."""
    bins = np.floor(cycles * bins_per_period + _EDGE)
    _, index, counts = np.unique(bins, return_inverse=True, return_counts=True)
    return Bins(counts, np.bincount(index, cycles) / counts, np.bincount(index, u) / counts)


def _count_phases(cycles: np.ndarray) -> int:
    """How many points of the cycle were sampled: 1, for a reading taken once every period."""
    slots = np.floor((cycles % 1) * _PHASE_SLOTS + _EDGE) % _PHASE_SLOTS
    return len(np.unique(slots))


def _periodic_terms(cycles: np.ndarray, phases: int) -> np.ndarray:
    """Columns of cos φ, −sin φ, cos 2φ, −sin 2φ, …, as far as the sampled phases allow."""
    harmonics = np.clip(phases // _PHASES_PER_HARMONIC, 1, _MOST_HARMONICS)
    columns = []
    for n in range(1, harmonics + 1):
        angle = 2 * np.pi * (n * cycles)
        columns += [np.cos(angle), -np.sin(angle)]
    return np.column_stack(columns)


def _drift_terms(cycles: np.ndarray) -> np.ndarray:
    """Columns of polynomials in time: Legendre's, as high powers of t look too much alike."""
    span = np.ptp(cycles)
    degree = _LEAST_DRIFT_DEGREE + int(span / _PERIODS_PER_DRIFT_DEGREE)
    from_minus_one_to_one = 2 * _from_the_middle(cycles) / span
    return legvander(from_minus_one_to_one, min(degree, _MOST_DRIFT_DEGREE))


def _creep(cycles: np.ndarray, wave: complex) -> np.ndarray:
    """What a frequency higher by a small fraction ε adds to the trace, divided by ε.

    The phase then creeps ahead by 2πε in each period, which multiplies the wave by about
    1 + 2πiε·(periods since the middle of the recording).
    """
    return (2j * np.pi * _from_the_middle(cycles) * wave * np.exp(2j * np.pi * cycles)).real


def _from_the_middle(cycles: np.ndarray) -> np.ndarray:
    """The same times, counted from the middle of the recording."""
    return cycles - (cycles.min() + cycles.max()) / 2


def _noise(
    cycles: np.ndarray, residual: np.ndarray, spare_samples: int, drift_terms: int
) -> _Noise:
    """Estimate the noise's variance twice: from single samples, and from means over blocks.

    White noise is new at every sample. A mean of n samples then has 1/n of their variance,
    and the two estimates agree. Noise that wanders, as a draught does, averages out less
    well. The estimate from blocks is then the larger, and is the one to believe.
    """
    from_samples = residual @ residual / spare_samples

    blocks = averaged(cycles, residual, _BLOCKS_PER_PERIOD)
    count = len(blocks.means)
    # Each unknown of the fit hides one block's worth of noise. Averaged over blocks, all the
    # periodic terms together come to one level for each quarter of the period. That makes
    # three unknowns and not four, since the mean of those levels belongs to the drift.
    periodic_levels = _BLOCKS_PER_PERIOD - 1
    unknowns = drift_terms + periodic_levels + 1  # The last is the detuning.
    free_blocks = max(count - unknowns, _LEAST_FREE_SHARE * count)
    from_blocks = blocks.counts @ blocks.means**2 / free_blocks

    by_chance = np.sqrt(2 / free_blocks)  # The relative standard error of such a variance.
    wanders = from_blocks > from_samples * (1 + by_chance)
    variance = from_blocks * (1 + _WIDENING / free_blocks) if wanders else from_samples
    return _Noise(
        scatter=np.sqrt(from_samples),
        wanders=wanders,
        size=np.sqrt(variance),
        slow_variance=np.mean(blocks.means**2),
    )
