"""The `import-network` command: a network model from GIS layers, OpenDSS or CYME files.

Each reader gives a `Circuit`. One shared path then makes the model from it: see `conversion`.
An OpenDSS or CYME import loads no pandas, which would take longer than the import itself.
"""
