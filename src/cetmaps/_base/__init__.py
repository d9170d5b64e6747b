"""What every other package may use: messages, type names, text, and safe writing of files."""
