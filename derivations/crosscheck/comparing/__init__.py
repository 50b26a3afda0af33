"""The second stage: comparing the sides at a point, and keeping count of what that showed."""
