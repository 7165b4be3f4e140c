"""Find each material's kind, grade and properties, and how the layers of an element bear and weigh.

`properties.Materials` answers for one run. `guesses` reports the kinds that nothing in the model tells.
"""
