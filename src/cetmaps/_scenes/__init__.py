"""What the hosts share: a picture that can be drawn for any view, and norms as palettes."""
