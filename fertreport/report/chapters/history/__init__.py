"""Birth histories: trends, children ever born, intervals, age at first birth, and comparisons of groups."""
