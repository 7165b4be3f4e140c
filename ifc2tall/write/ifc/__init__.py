"""Write the analysis model and its results into the input file, as an IfcStructuralAnalysisModel.

`output` is the entry point, and `model` calls the writers of the parts in turn. They write STEP text (ISO 10303-21)
through `records`, which is far quicker than creating each entity with IfcOpenShell.
"""
