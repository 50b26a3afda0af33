"""The third stage: choosing the points to compare at, ordinary ones and then suspicious ones."""
