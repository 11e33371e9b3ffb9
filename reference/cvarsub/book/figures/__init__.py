"""The figures that particular chapters need, and the computations behind them."""
