"""The finite elements: bars, wall panels and Vlasov cores."""
