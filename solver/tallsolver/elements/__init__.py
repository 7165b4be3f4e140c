"""The finite elements: bars, wall panels, Vlasov cores and support springs. `base` gives their common interface."""
