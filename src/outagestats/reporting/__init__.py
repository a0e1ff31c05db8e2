"""The month's reports, and the writers of tables and charts that other features share."""
