"""One place, one moment: Δ7, the budget, the doubts, the verdict and the maxima."""
