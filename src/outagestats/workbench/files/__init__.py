"""Changes the workspace's plain files as a careful person would, losing nothing that they hold."""
