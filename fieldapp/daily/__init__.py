"""The crew leader's day: the to-do list, verifying against the paper, and sign-offs."""
