"""Supply studies: how often load points lose supply through a substation or a meshed network."""
