"""The posterior of a straight line with Laplace errors, without sampling.

xᵢ = μ + β·(tᵢ − t₀) + Laplace(σ). With μ and β flat and the prior 1/σ, the posterior of (μ, β) is
proportional to S⁻ⁿ, where S = Σ|xᵢ − μ − β·(tᵢ − t₀)|.

- `design` checks the points, `mode` finds the median regression, and `plane` standardises them.
- `sections` integrates S⁻ⁿ along one direction of the plane, in closed form.
- `quadrature` integrates along the other, and `marginal` makes a distribution of that.
- `posterior` is the entry under the default priors, and `any_priors` under all others.
"""
