"""The variants of a design as a worker assesses them: on moved meshes, and with slopes."""
