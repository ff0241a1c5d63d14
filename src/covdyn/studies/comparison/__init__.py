"""All the models against each other, out of sample, on the pinned data and on users' own."""
