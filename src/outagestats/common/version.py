"""The release. A change of it makes the next run read every stored log again."""

VERSION = "0.3.0"
