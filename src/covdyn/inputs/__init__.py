"""From users' files to the data that a model takes."""
