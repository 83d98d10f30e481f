"""What every method takes, declares and returns. The other files are kinds of method."""

from bayes_laplace.methods.protocol.base import Declared, Method, Procedure
from bayes_laplace.methods.protocol.estimates import Errors, Estimates
from bayes_laplace.methods.protocol.request import Request, Settings

__all__ = ["Declared", "Errors", "Estimates", "Method", "Procedure", "Request", "Settings"]
