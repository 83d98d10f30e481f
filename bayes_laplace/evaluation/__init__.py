"""One data set: results side by side, their δ, and checks of the assumptions."""
