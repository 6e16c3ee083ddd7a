"""One short declaration for each paper, with the parameters that it prints."""
