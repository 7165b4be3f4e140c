"""The standards' lateral loads (wind, earthquake and imperfection), and the combinations in which they act."""
