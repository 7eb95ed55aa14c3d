"""What the system tests and the heavy tests share."""
