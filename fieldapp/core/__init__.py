"""What can be done with an open project. The window and `Project` are both clients of this."""
