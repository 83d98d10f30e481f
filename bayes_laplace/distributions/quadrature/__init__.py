"""The posterior under any priors, and for censored or rounded readings, by a double integral."""
