"""Integrators. They know the models and nothing of the claims, so that they can disagree with them."""
