"""Calibration by simulation: where the truth ranks among a posterior's draws.

The log-likelihood of all the readings is ranked too, since the parameters' ranks alone are
uniform for a model that ignores data (Modrák et al.).
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.fit import Diagnostics, worst_diagnostics
from bayes_laplace.bayes.priors import Priors
from bayes_laplace.distributions.samples import NO_SPREAD, Samples
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.harness import bands
from bayes_laplace.harness.cells import Cell, Row, commonest
from bayes_laplace.harness.populations import Population
from bayes_laplace.methods.posterior import ClosedForm, centred_posterior
from bayes_laplace.methods.protocol import Method, Request
from bayes_laplace.methods.sampled import SampledMethod
from bayes_laplace.methods.user_model import ModelMethod

_THINNED_DRAWS = 99  # a hundred ranks, five to a bin
LOG_LIKELIHOOD = "log-likelihood"


class Truth(Protocol):
    def draw(self, rng: np.random.Generator) -> tuple[dict[str, Floats], Floats]: ...

    def log_likelihood(self, x: Floats, parameters: Mapping[str, Floats]) -> Floats: ...


@dataclass(frozen=True)
class StatedTruth:
    """Priors and a population stated apart from the model's own code."""

    priors: Priors
    population: Population
    n: int

    def draw(self, rng: np.random.Generator) -> tuple[dict[str, Floats], Floats]:
        # Under a flat prior on μ, or on μ and log σ, ranks are uniform for any fixed truth.
        mu, sigma = (
            self.priors.mu.draw(rng, if_improper=0),
            self.priors.sigma.draw(rng, if_improper=1),
        )
        readings = self.population.draw((self.n,), rng, mu, sigma)
        return {"mu": np.array(mu), "sigma": np.array(sigma)}, readings

    def log_likelihood(self, x: Floats, parameters: Mapping[str, Floats]) -> Floats:
        mu = parameters["mu"]
        sigma = parameters.get("sigma", np.full(len(mu), Samples(x).spread[0]))
        return self.population.log_likelihood(x, mu, sigma)


def _truth(cell: Cell) -> Truth:
    if cell.population is None:
        assert isinstance(cell.candidate.method, ModelMethod)
        return cell.candidate.method.model.prior_predictive(cell.n)
    priors = Priors.parse(cell.options["prior_mu"], cell.options["prior_sigma"])
    return StatedTruth(priors, cell.population, cell.n)


def _thinned_draws(
    method: Method | None, sample: Samples, request: Request
) -> tuple[dict[str, Floats], Diagnostics | None]:
    if sample.spread[0] == 0:
        raise NoAnswerError(NO_SPREAD)
    if isinstance(method, ClosedForm):
        posterior = centred_posterior(sample, request.settings.priors)
        shift, sigma = posterior.sigma.draw_with_median((_THINNED_DRAWS,), request.rng)
        return {"mu": sample.median + shift, "sigma": sigma}, None
    assert isinstance(method, SampledMethod)
    fit = method.fit(sample, request)
    chosen = np.linspace(0, fit.standardised.size - 1, _THINNED_DRAWS).astype(int)
    draws = {name: v.reshape(-1, *v.shape[2:])[chosen] for name, v in fit.draws.items()}
    return draws, fit.diagnostics


def _bin(values: Floats, rng: np.random.Generator) -> int:
    """The bin of the first value's rank among the rest; ties are broken at random."""
    below, tied = (values[1:] < values[0]).sum(), (values[1:] == values[0]).sum()
    return int((below + rng.integers(tied + 1)) * bands.BINS // (_THINNED_DRAWS + 1))


def run_calibration(cell: Cell) -> list[Row]:
    truth, request, rng = _truth(cell), cell.request(cell.candidate), cell.rng("truth")
    counts: dict[str, bands.Counts] = defaultdict(lambda: np.zeros(bands.BINS, dtype=np.int64))
    failures, flags, sampling = {}, {}, []
    for row in range(cell.data_sets):
        true, readings = truth.draw(rng)
        try:
            draws, diagnostics = _thinned_draws(cell.candidate.method, Samples(readings), request)
        except NoAnswerError as error:
            failures[row] = str(error)
            continue
        if diagnostics:
            sampling.append(diagnostics)
            if diagnostics.flag:
                flags[row] = diagnostics.flag
        joined = {k: np.concatenate([v[None], draws[k]]) for k, v in true.items() if k in draws}
        ranked = {name: values for name, values in joined.items() if values.ndim == 1}
        ranked[LOG_LIKELIHOOD] = truth.log_likelihood(readings, joined)
        for name, values in ranked.items():
            counts[name][_bin(values, request.rng)] += 1
    if not counts:
        raise NoAnswerError(commonest(failures))
    diagnosed = {"diagnostics": worst_diagnostics(sampling)} if sampling else {}
    return [
        cell.row(
            f"rank of {name}",
            value=bands.p_value(binned),
            trials=cell.data_sets,
            failed=len(failures),
            flagged=len(flags),
            note=commonest(failures, flags),
            details={"counts": binned, **(diagnosed if name == "mu" else {})},
        )
        for name, binned in counts.items()
    ]
