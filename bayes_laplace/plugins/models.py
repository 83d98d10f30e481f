"""A user's PyMC model as a method."""

import uuid
from collections.abc import Hashable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from bayes_laplace.bayes.fit import Fit
from bayes_laplace.distributions.samples import Samples
from bayes_laplace.errors import InputError
from bayes_laplace.methods.protocol import Request
from bayes_laplace.methods.protocol.sampled import SampledMethod, effort_for
from bayes_laplace.plugins.plugin import Code, Plugin

if TYPE_CHECKING:
    from bayes_laplace.bayes.user_model import UserModel

_models: dict[Hashable, "UserModel"] = {}


class ModelMethod(Plugin, SampledMethod):
    """`model(x)` declares PyMC variables; the one named `mu` is the measurand."""

    def __init__(self, code: Code, options: Mapping[str, Any] | None = None) -> None:
        super().__init__(code, options)
        # Copies sent to a worker share one compilation. A function in memory may read
        # variables that change, so it shares none with another ModelMethod.
        self._identity = (
            (self.file, repr(self.options)) if self.identified_in_full else uuid.uuid4()
        )

    @property
    def model(self) -> "UserModel":
        from bayes_laplace.bayes.user_model import UserModel

        if self._identity not in _models:
            _models[self._identity] = UserModel(partial(self.function, **self.options))
        return _models[self._identity]

    def _fit(self, sample: Samples, request: Request) -> Fit:
        try:
            return self.model.fit(sample, effort_for(request), request.rng)
        except InputError:
            raise
        except Exception as error:
            raise InputError(
                f"The model {self.name} cannot be built: {self.describe(error)}."
            ) from error
