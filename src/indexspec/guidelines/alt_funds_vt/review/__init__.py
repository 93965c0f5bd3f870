"""What stands in for a review, as nothing is selected: the funds of a day."""
