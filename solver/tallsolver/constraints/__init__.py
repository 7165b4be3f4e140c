"""Linear constraints between degrees of freedom, and their elimination."""
