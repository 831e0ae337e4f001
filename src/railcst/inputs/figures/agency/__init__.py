"""The Agency's tables of common safety indicators: their layout, and what their codes mean."""
