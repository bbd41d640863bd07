"""What the tests share: the paper's ship, the reference data, and servers to run against."""
