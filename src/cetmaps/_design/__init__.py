"""The design method on plain arrays: spline path, equal contrast, smoothing."""
