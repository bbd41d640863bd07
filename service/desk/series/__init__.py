"""The ports' forecasts and measurements: taking them in, and handing them to a plan."""
