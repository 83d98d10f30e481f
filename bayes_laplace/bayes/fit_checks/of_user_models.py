"""What checks the fit of a user's model: its quadrature, or else chains from its priors."""

import math
from dataclasses import replace

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.compiling.nuts import run_chains
from bayes_laplace.bayes.fit import Effort, Fit, OwnFigures
from bayes_laplace.bayes.fit_checks.against_quadrature import differences
from bayes_laplace.bayes.fit_checks.grid_quadrature import integrate
from bayes_laplace.bayes.fit_checks.mode_finding import Climber, Mode
from bayes_laplace.bayes.user_models.density import POINT, Density
from bayes_laplace.bayes.user_models.uncompiled_model import Written
from bayes_laplace.errors import NoAnswerError

MOST_INTEGRATED = 2
SWEEPS = 60
_PRIOR_STARTS, _AFAR, _NO_MASS = 4, 1e4, -40
_SCOUTS = Effort(draws=100, tune=200, chains=8)
_SLIGHT_MASS = math.log(1e-3)


def _width(draws: Floats) -> Floats:
    return np.subtract(*np.quantile(draws, [0.84, 0.16], axis=0)) / 2


def _modes(written: Written, near: Mode, climber: Climber, rng: np.random.Generator) -> list[Mode]:
    """Climbing from afar finds the mode of a prior that is written as a potential."""
    step = _AFAR * near.widths * (np.arange(len(near.point)) == written.scalars[-1:])
    starts = [near.point + step, near.point - step] if written.scalars else []
    starts += written.from_priors(_PRIOR_STARTS, rng)
    axes = [*(i for i in range(len(near.point)) if i not in written.scalars), *written.scalars]
    modes = [near]
    for start in starts:
        modes.append(climber.climb(start, axes, SWEEPS, modes))
    most = max(mode.log_mass for mode in modes)
    return [mode for mode in modes if mode.log_mass > most + _NO_MASS]


def with_quadrature(
    fit: Fit,
    z: Floats,
    density: Density,
    search: tuple[Written, Mode, Climber],
    tails: Floats,
    tolerance: float,
    rng: np.random.Generator,
) -> Fit:
    """The draws `z` only help to place the nodes: any placing gives the same integral."""
    modes, z = _modes(*search, rng), z.reshape(-1, density.size)
    shear = np.eye(density.size)
    if density.size == 2 and np.ptp(z, axis=0).all() and np.abs(np.corrcoef(z.T)).min() > 0.9:
        shear[0, 1] = np.polyfit(z[:, 0], z[:, 1], 1)[0]  # lays a narrow ridge along an axis
    upright = np.linalg.inv(shear)
    centres = [(mode.point - density.origin) / density.scale @ upright for mode in modes]
    widths = [mode.widths / density.scale for mode in modes]
    if _width(z @ upright).all():
        centres, widths = [np.median(z @ upright, 0), *centres], [_width(z @ upright), *widths]
    middle = fit.centre + fit.unit * float(np.median(fit.standardised))
    width = fit.unit * (float(_width(fit.standardised.ravel())) or 1.0)

    def integrand(points: Floats) -> tuple[Floats, Floats]:
        points = points @ shear
        return density.log(points), (density.draws(points)["mu"] - middle) / width

    try:
        with np.errstate(all="ignore"):
            posterior = integrate(integrand, np.array(centres), np.array(widths), tolerance)
    except NoAnswerError as error:
        cause = str(error)[0].lower() + str(error)[1:-1]
        return fit.doubted(f"quadrature has no answer, so nothing checks the draws ({cause})")
    shift, stretch = (middle - fit.centre) / fit.unit, width / fit.unit
    low, high = shift + stretch * posterior.ppf(np.r_[tails, 1 - tails]).reshape(2, -1)
    value = posterior.mean() if posterior.moments_below > 1 else posterior.ppf(0.5)[0]
    figures = shift + stretch * value, stretch * posterior.std(), low, high
    # The quadrature knows whether u exists. Of higher moments only the priors' kinds tell.
    known = posterior.moments_below
    moments = known if known <= 2 else max(fit.moments_below, 3)
    fit = replace(fit, reference=OwnFigures(*figures, posterior.error), moments_below=moments)
    draws = (fit.standardised - shift) / stretch
    return fit.doubted(*differences(draws, 1.0, fit.diagnostics.ess, posterior, tails))


def with_scouts(
    fit: Fit, z: Floats, density: Density, written: Written, rng: np.random.Generator
) -> Fit:
    """Short chains from the priors must not settle where the fit has no draws."""
    drawn = written.from_priors(4 * _SCOUTS.chains, rng)
    starts = (np.reshape(drawn, (-1, density.size)) - density.origin) / density.scale
    logs, gradients = density.log_and_gradient(starts)
    starts = starts[np.isfinite(logs) & np.isfinite(gradients).all(axis=1)]
    if not len(starts):
        return fit
    try:
        scouts = run_chains(density.model, starts, _SCOUTS, rng)[0]
    except NoAnswerError:
        return fit.doubted("chains from the priors failed, so another mode may be unseen")

    def log_mass(points: Floats) -> float:
        """As for a normal density: the mean height, plus the entropy less a constant."""
        with np.errstate(divide="ignore"):
            return float(density.log(points).mean() + np.log(_width(points)).sum())

    ours = z.reshape(-1, density.size)
    least = log_mass(ours[:: max(1, len(ours) // 400)]) + _SLIGHT_MASS
    low, high = np.quantile(ours, [0.001, 0.999], axis=0)
    for points, values in zip(scouts[POINT], scouts["mu"], strict=True):
        middle, place = np.median(points, axis=0), float(np.median(values))
        below = np.mean(fit.standardised < (place - fit.centre) / fit.unit)
        elsewhere = ((middle < low) | (middle > high)).any() and not 0.025 < below < 0.975
        if elsewhere and log_mass(points) > least:
            return fit.doubted(f"a chain from the priors found another mode, near {place:.6g}")
    return fit
