"""The one day loop that drives any guideline."""
