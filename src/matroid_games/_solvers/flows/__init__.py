"""The four parts for any game whose pure strategies are the integral flows of a network."""
