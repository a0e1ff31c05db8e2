"""`python -m outagestats`, for machines where the command is not on the path."""

from outagestats.cli.app import main

main()
