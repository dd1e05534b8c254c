"""The crew leader's page, and closing the day."""
