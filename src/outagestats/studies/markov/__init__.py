"""Markov studies: the states of a system, and how likely each is."""
