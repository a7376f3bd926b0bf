"""Whether a design can be made and will run, from the drawing alone. No I/O. Start at `review.review`."""
