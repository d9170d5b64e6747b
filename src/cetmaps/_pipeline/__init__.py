"""Running a painter: on threads, in Dask, as a survey, and as a reduced copy for a view."""
