"""The structure of differential Galois groups: their dimension, and whether they are finite."""
