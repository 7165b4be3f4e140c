"""Opens IFC files, repairs their syntax and finds damage."""
