"""What outlasts a run: the loads and their files, the published figures, the runs themselves."""
