"""The cross-check of the machine against the model. See docs/regression.md."""
