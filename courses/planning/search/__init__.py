"""Finding the best choice of classes for a budget."""
