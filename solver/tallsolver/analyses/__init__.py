"""First-order, second-order and modal analysis, and the recovery of forces."""
