"""What dates say about a series: the order of its rows, and where rows are absent."""
