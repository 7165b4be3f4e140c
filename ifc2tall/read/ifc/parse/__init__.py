"""Opens IFC files, repairs their syntax and finds damage.

`open.open_ifc` is the entry point. It brings the input into STEP text (`step_repair`, `ifcxml`), has IfcOpenShell
parse it (`step_parse`), decides whether any damage matters (`damage`) and reads the units (`units`). `step_index` and
`entity_graph` let the readers handle repeated entities once.
"""
