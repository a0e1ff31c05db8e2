"""Reads GIS layers, through a mapping that says which layer and field holds what."""
