"""The one bilinear form, its linear system, the solution and its error norms."""
