"""What each link rests on, and whether one that fails is a slip."""
