"""From a picture back to values."""
