"""One compiled Newton iteration on the cap, its piles and the ground together."""
