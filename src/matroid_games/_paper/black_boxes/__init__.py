"""The methods that the paper cites, each with a bound that is free of the weights."""
