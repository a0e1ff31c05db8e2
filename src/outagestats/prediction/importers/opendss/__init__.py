"""Reads OpenDSS scripts, which the OpenDSS engine compiles in a child process."""
