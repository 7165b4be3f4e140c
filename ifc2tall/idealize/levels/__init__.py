"""Find the floor levels (`decks`) and the ground (`ground`)."""
