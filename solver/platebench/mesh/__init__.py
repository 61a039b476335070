"""Triangulations: topology, families, polygon meshing, refinement and files."""
