"""The search for the best use of a budget, its checks, and the advice that goes with its answer."""
