"""The doubts that a file can raise, each as a question with a proposal."""
