"""The posterior of a line by exact integration over the plane, for a few points.

S is linear in each cell that the points' lines cut from the plane. Between two neighbouring
vertices the cells are trapezia, over which θᵏ·S⁻ⁿ has an elementary integral. The geometry is in
rational numbers and the sums in 120 digits. It shares no code with the package.
"""

from fractions import Fraction
from itertools import combinations, pairwise
from math import comb

import mpmath

mp = mpmath.mp.clone()
mp.dps = 120


def real(number):
    return mp.mpf(number.numerator) / number.denominator


def power_integral(c, d, power, order, start, end):
    """∫ θᵒʳᵈᵉʳ·(c + dθ)^power dθ, where None is an infinite end."""
    if d == 0:
        return real(c) ** power * real(end ** (order + 1) - start ** (order + 1)) / (order + 1)

    def primitive(theta):
        if theta is None:
            return 0
        s = real(c + d * theta)
        total = 0
        for j in range(order + 1):
            raised = power + j + 1
            term = s**raised / raised if raised else mp.log(s)
            total += comb(order, j) * real(-c) ** (order - j) * term
        return total / real(d) ** (order + 1)

    return primitive(end) - primitive(start)


class ExactLine:
    """The marginal of the value at `at`, or of the slope if `at` is None."""

    def __init__(self, readings, covariate, at=None):
        self.n = len(readings)
        self.points = []  # the residual is x − aθ − bφ
        for x, t in zip(map(float, readings), map(float, covariate), strict=True):
            a, b = (Fraction(t), 1) if at is None else (1, Fraction(t) - Fraction(float(at)))
            self.points.append((Fraction(x), Fraction(a), Fraction(b)))
        vertices = {
            (x * d - y * b) / (a * d - c * b)
            for (x, a, b), (y, c, d) in combinations(self.points, 2)
            if a * d != c * b
        }
        self.strips = [
            (start, end, self.terms(start, end))
            for start, end in pairwise([None, *sorted(vertices), None])
        ]
        self.mass = self.integral(0)

    def terms(self, start, end):
        """(factor, c, d, power, k), such that ∫ S⁻ⁿ dφ = Σ factor·θᵏ·(c + dθ)^power there."""
        inside = end - 1 if start is None else start + 1 if end is None else (start + end) / 2
        knots = sorted(
            {(x / b, -a / b) for x, a, b in self.points if b}, key=lambda k: k[0] + k[1] * inside
        )
        places = [k0 + k1 * inside for k0, k1 in knots]
        probes = [places[0] - 1, *((p + q) / 2 for p, q in pairwise(places)), places[-1] + 1]
        terms = []
        for phi, (low, high) in zip(probes, pairwise([None, *knots, None]), strict=True):
            c = d = e = 0  # S = c + dθ + eφ in the cell
            for x, a, b in self.points:
                sign = 1 if x - a * inside - b * phi > 0 else -1
                c += sign * x
                d -= sign * a
                e -= sign * b
            if e == 0:
                terms.append((high[0] - low[0], c, d, -self.n, 0))
                terms.append((high[1] - low[1], c, d, -self.n, 1))
                continue
            for knot, side in ((low, -1), (high, 1)):
                if knot:
                    factor = side / (e * (1 - self.n))
                    terms.append((factor, c + e * knot[0], d + e * knot[1], 1 - self.n, 0))
        return [term for term in terms if term[0]]

    def integral(self, order, below=None):
        total = 0
        for start, end, terms in self.strips:
            if below is not None:
                if start is not None and start >= below:
                    break
                end = below if end is None else min(end, below)
            for factor, c, d, power, extra in terms:
                total += real(factor) * power_integral(c, d, power, order + extra, start, end)
        return total

    def cdf(self, x, origin=0.0):
        return float(self.integral(0, Fraction(float(x)) + Fraction(origin)) / self.mass)

    def mean(self, origin=0.0):
        return float(self.integral(1) / self.mass - origin)

    def std(self):
        mean = self.integral(1) / self.mass
        return float(mp.sqrt(self.integral(2) / self.mass - mean**2))
