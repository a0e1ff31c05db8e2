"""Writes the feeder register from the logs, and from a filed form or another list of feeders."""
