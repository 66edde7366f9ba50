"""Flows and cuts. `residual.py` has the state and the steps that the algorithms share."""
