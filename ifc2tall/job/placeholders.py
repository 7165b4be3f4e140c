"""The loads of a run whose job defines none. They are of a usual size and follow no design code."""

CASES = ("G", "Q", "WX", "WY")
FINISHES = 1.0e3  # Pa, in G beside the self-weight
OFFICE = 2.5e3  # Pa, in Q
WIND = 1.0e3  # Pa, windward and leeward together
MASS = {"G": 1.0, "Q": 0.3}
