"""Measurements that are not a plain grid of solves, and the paper's claims."""
