"""Type B components, and the budget of a result that has them."""
